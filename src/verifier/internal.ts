// What the rest of licsign may use of the verifier besides its entries. No app can import this.

export { filesIn, isFile, readCapped, TEMPORARY_FILE, temporaryBeside, writeAtomically } from './node/files.js';
export type { WriteOptions } from './node/files.js';
export { fingerprintOf, withChecksum } from './node/fingerprint.js';
export { verifyOnThisMachine } from './node/this-machine.js';
export { readContext } from './options.js';
export { signedElement, signedList } from './signed-files.js';
export { judge } from './verdict.js';
export { toPath } from './node/paths.js';
export type { PathOrUrl } from './node/paths.js';
export { copyOptions } from './create-verifier.js';

// For the client, which keeps the files that `checkLicense` reads.
export { report, search } from './node/check.js';
export type { Search } from './node/check.js';
export { best } from './node/choice.js';
export type { Candidate } from './node/choice.js';
export { noteOnOthers, storeLicense, waitingMessage, withNote } from './node/install.js';
export { sideFiles, writeSideFile } from './node/kept.js';
export { endedBy, verifyNotice, withNotices } from './node/notices.js';
export type { StoredNotice } from './node/notices.js';
export { CHECK_OPTIONS, warnDeveloper, warnOfSlips } from './node/options.js';
export { contentsOf, misnamedHint, placesOf } from './node/places.js';
export type { Place } from './node/places.js';
export { openSession } from './node/session.js';
export type { Session } from './node/session.js';
export { tagOf } from './node/state.js';
