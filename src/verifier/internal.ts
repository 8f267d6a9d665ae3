// What the rest of licsign may use of the verifier besides its entries. No app can import this.

export { readCapped, TEMPORARY_FILE, temporaryBeside, writeAtomically } from './node/files.js';
export type { WriteOptions } from './node/files.js';
export { fingerprintOf, withChecksum } from './node/fingerprint.js';
export { verifyOnThisMachine } from './node/this-machine.js';
export { readContext } from './options.js';
export { signedElement, signedList } from './signed-files.js';
export { judge } from './verdict.js';
export { toPath } from './node/paths.js';
export type { PathOrUrl } from './node/paths.js';
export { copyOptions } from './create-verifier.js';
export { isTrial } from './node/choice.js';
export {
  assessFresh,
  installedLicenses,
  removeLicense,
  replaceCopy,
  storedAt,
  waitingCopy,
  verifyNotice,
} from './node/installed.js';
export type { Installed } from './node/installed.js';
export { dropNotices, storeNotice, withNotices } from './node/notices.js';
export { warnDeveloper } from './node/options.js';
export { placesOf } from './node/places.js';
