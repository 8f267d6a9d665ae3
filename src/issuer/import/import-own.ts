import type { License } from '../../format/terms/license.js';
import { findEntry } from '../ledger/entries.js';
import { published } from '../ledger/events.js';
import type { Steps } from '../ledger/steps.js';
import type { Store } from '../ledger/store.js';
import type { IssuedLicense } from '../lifecycle/issue.js';
import { recordOne } from '../lifecycle/record.js';
import type { Plan } from '../lifecycle/record.js';
import { keepingFormat, unforgotten } from '../lifecycle/versions.js';
import type { Warnings } from '../messages/warnings.js';
import { identify, sealWording } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { wordingOf } from '../terms/wording.js';
import { sameTerms } from './precedence.js';
import { filesOf, planCopy, planLicenseOfCopy, planVersion, seatedMachine } from './take-back.js';
import type { TakenBack } from './take-back.js';

export interface ImportedLicense extends IssuedLicense {
  /** For a file that licsign had signed, when there is a ledger. */
  takenBack?: TakenBack;
}

/** As `seatedMachine`, but throws `forgotten` where the ledger has nothing left to compare the file with. */
function* machineOf({ license }: SignedLicense): Steps<string | undefined> {
  const current = yield* findEntry(license.number);
  return seatedMachine(license, current && unforgotten(current));
}

function* planFile(signed: SignedLicense, warnings: Warnings): Steps<Plan<TakenBack>> {
  const machine = yield* machineOf(signed);
  return yield* machine === undefined ? planVersion(signed, warnings) : planCopy(signed, machine);
}

function* warnOfState(number: string, takenBack: TakenBack, { onWarning }: Warnings): Steps<void> {
  const entry = yield* findEntry(number);
  if (entry?.revoked) onWarning?.(`License ${number} is revoked.`);
  const changed = takenBack === 'seated' || takenBack === 'in-force';
  if (entry && changed && entry.machines.length > (entry.license.seats ?? 0))
    onWarning?.(`License ${number} now has more machines than seats. Deactivate those no longer in use.`);
}

/** What `takeBack` would do to the ledger as it stands. */
export async function previewTakeBack(
  signed: SignedLicense,
  store: Store | undefined,
  warnings: Warnings,
): Promise<TakenBack> {
  if (!store) return seatedMachine(signed.license, store) === undefined ? 'in-force' : 'seated';
  return (await store.snapshot(() => planFile(signed, warnings))).result;
}

export async function takeBack(signed: SignedLicense, store: Store, options: SigningOptions): Promise<ImportedLicense> {
  const { number } = signed.license;
  const sign = (license: License): Promise<SignedLicense> =>
    sealWording(wordingOf(license), keepingFormat(options, signed));
  await recordOne(store, async () =>
    (await store.read(() => machineOf(signed))) === undefined
      ? { result: undefined }
      : planLicenseOfCopy(signed, store, sign, options),
  );
  const takenBack = await recordOne(store, () => store.snapshot(() => planFile(signed, options)));
  await store.read(() => warnOfState(number, takenBack, options));
  return { ...signed, created: takenBack !== 'known' && takenBack !== 'deactivated', takenBack };
}

/**
 * A file of a retired key, or one wanted in another format, with the signer's signature. Undefined unless the
 * ledger shows that the number is one that the file's key signed.
 */
export async function signedAnew(
  old: SignedLicense,
  store: Store,
  given: SigningOptions,
): Promise<SignedLicense | undefined> {
  const options = keepingFormat(given, old);
  const { keyId } = identify(options);
  const files = await store.read(() => filesOf(old.license.number));
  if (!files.some((file) => file.keyId === old.keyId)) return undefined;
  const earlier = files.findLast(
    (file) => file.keyId === keyId && file.format === options.format && sameTerms(file.license, old.license),
  );
  return earlier ? published(earlier) : sealWording(wordingOf(old.license), options);
}
