import type { License } from '../../format/terms/license.js';
import { published, refuseForgotten, Store } from '../ledger/store.js';
import type { IssuedLicense } from '../lifecycle/issue.js';
import { recordOne } from '../lifecycle/record.js';
import type { Plan } from '../lifecycle/record.js';
import { keepingFormat } from '../lifecycle/versions.js';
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
function machineOf({ license }: SignedLicense, store: Store): string | undefined {
  if (store.isForgotten(license.number)) refuseForgotten(license.number);
  return seatedMachine(license, store);
}

function planFile(signed: SignedLicense, store: Store, warnings: Warnings): Plan<TakenBack> {
  const machine = machineOf(signed, store);
  return machine === undefined ? planVersion(signed, store, warnings) : planCopy(signed, machine, store);
}

function warnOfState(store: Store, number: string, takenBack: TakenBack, { onWarning }: Warnings): void {
  const entry = store.find(number);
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
  return recordOne(store, () => Promise.resolve({ result: planFile(signed, store, warnings).result }));
}

export async function takeBack(signed: SignedLicense, store: Store, options: SigningOptions): Promise<ImportedLicense> {
  const { number } = signed.license;
  const sign = (license: License): Promise<SignedLicense> =>
    sealWording(wordingOf(license), keepingFormat(options, signed));
  await recordOne(store, async () =>
    machineOf(signed, store) === undefined ? { result: undefined } : planLicenseOfCopy(signed, store, sign, options),
  );
  const takenBack = await recordOne(store, () => Promise.resolve(planFile(signed, store, options)));
  await recordOne(store, () => Promise.resolve({ result: warnOfState(store, number, takenBack, options) }));
  return { ...signed, created: takenBack !== 'known' && takenBack !== 'deactivated', takenBack };
}

/**
 * A file of a retired key, or one wanted in another format, with the signer's signature. Undefined unless the
 * ledger shows that the number is one that the file's key signed.
 */
export function signedAnew(
  old: SignedLicense,
  store: Store,
  given: SigningOptions,
): Promise<SignedLicense | undefined> {
  const options = keepingFormat(given, old);
  const { keyId } = identify(options);
  return recordOne(store, async () => {
    const files = filesOf(store, old.license.number);
    if (!files.some((file) => file.keyId === old.keyId)) return { result: undefined };
    const earlier = files.findLast(
      (file) => file.keyId === keyId && file.format === options.format && sameTerms(file.license, old.license),
    );
    return { result: earlier ? published(earlier) : await sealWording(wordingOf(old.license), options) };
  });
}
