import { fail, LicsignError } from '../../format/errors.js';
import { readLicense } from '../../format/terms/license.js';
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import type { Input } from '../../format/text.js';
import { canonicalize } from '../../format/xml/canonical.js';
import { readPublicKey } from '../keys/public-key.js';
import type { KeyInput } from '../keys/types.js';
import { seatOf } from '../ledger/ledger.js';
import { published, Store, storeOf } from '../ledger/store.js';
import type { Stored } from '../ledger/store.js';
import { planIssue } from '../lifecycle/issue.js';
import type { IssuedLicense, IssueOptions } from '../lifecycle/issue.js';
import { recordOne } from '../lifecycle/record.js';
import type { Plan } from '../lifecycle/record.js';
import { isSignedAs, replacing } from '../lifecycle/versions.js';
import { causeOf } from '../messages/rewording.js';
import { licElement } from '../signing/lic-element.js';
import { present, sealWording } from '../signing/seal.js';
import type { Draft } from '../terms/types.js';
import { fulfils, settle, warnIfExpired } from '../terms/wording.js';
import { authenticateForeign } from './authenticate.js';
import { mapTerms } from './map-terms.js';
import type { MapOptions } from './map-terms.js';

export interface PreviewOptions extends MapOptions {
  /** The public key that the old license was signed for. */
  oldKey: KeyInput;
}

export interface ImportOptions extends PreviewOptions, IssueOptions {}

async function readForeign(input: Input, options: PreviewOptions): Promise<Draft> {
  const key = readPublicKey(options.oldKey);
  const authentic = await authenticateForeign(input, key, options).catch((error: unknown) => {
    if (!(error instanceof LicsignError)) throw error;
    fail(
      'not-authentic',
      error.cause ? `It cannot be checked: ${causeOf(error)}. Get the original file again.` : error.message,
    );
  });
  const bits = key.asymmetricKeyDetails?.modulusLength ?? Infinity;
  if (bits < 2048)
    options.onWarning?.(`The old key has only ${bits} bits. Import only files that you know you issued.`);
  return mapTerms(authentic, options);
}

/** The terms that `importLicense` would sign. Throws `not-authentic` for a file that does not verify. */
export async function previewImport(input: Input, options: PreviewOptions): Promise<License> {
  const element = licElement(await readForeign(input, options));
  return readLicense({ element, xml: canonicalize(element) });
}

/**
 * Other tools keep one id through renewals, so each file becomes a version. The one that ends last is in force,
 * and of two that end together the later import. A version made by `renew` is never displaced.
 */
async function planImport(
  draft: Draft,
  store: Store | undefined,
  options: ImportOptions,
): Promise<Plan<IssuedLicense>> {
  const number = draft.scalars.number!;
  const current = store?.find(number);
  if (!store || !current) return planIssue(draft, store, options, 'import');
  const kinds = store.history(number).map(({ kind }) => kind);
  if (kinds[0] !== 'import') return planIssue(draft, store, options);
  if (current.revoked) options.onWarning?.(`License ${number} is revoked.`);

  const earlier: Stored[] = [];
  for (const version of store.versions(number)) if (await fulfils(version.license, draft)) earlier.push(version);
  const same = earlier.findLast((version) => isSignedAs(version, options));
  if (same) return { result: { ...published(same), created: false } };

  const signed = await sealWording(await settle(draft), options);
  const result = { ...signed, created: !earlier.length };
  const takesOver = earlier.length
    ? earlier.some(({ eventId }) => eventId === current.eventId)
    : !kinds.includes('renew') && endOf(signed.license) >= endOf(current.license);
  options.onWarning?.(
    `The ledger already has license ${number}, and keeps both versions. ${takesOver ? 'This one is now' : 'The other one stays'} in force.`,
  );
  const append = (): boolean => store.append(number, 'import', { signed }) > 0;
  return { result, record: takesOver ? replacing(store, current, 'import', signed) : append };
}

/** The copy keeps its own terms. It is in use already, so it takes a seat even when none is free. */
async function planSeat(draft: Draft, store: Store, options: ImportOptions): Promise<Plan<IssuedLicense>> {
  const { number, machine } = draft.scalars as { number: string; machine: string };
  const held = store.seat(number, machine);
  if (held && isSignedAs(held, options) && (await fulfils(held.license, draft))) {
    return { result: { ...published(held), created: false } };
  }
  const signed = await sealWording(await settle(draft), options);
  const record = (): boolean => {
    const { machines, license } = store.get(number);
    if (seatOf(machines, machine)) return store.append(number, 'import', { signed, machine }) > 0;
    store.putSeat('import', signed, machine);
    if (machines.length >= (license.seats ?? 0)) {
      options.onWarning?.(`License ${number} now has more machines than seats. Deactivate those no longer in use.`);
    }
    return true;
  };
  return { result: { ...signed, created: true }, record };
}

/** Checks another tool's license against its old key and issues it as ours. Throws `not-authentic` if it does not verify. */
export async function importLicense(input: Input, options: ImportOptions): Promise<IssuedLicense> {
  const draft = await readForeign(input, options);
  const store = options.ledger && storeOf(options.ledger);
  const { machine, ...unbound } = draft.scalars;
  const isSeat = store && machine && unbound.seats;
  // An activated copy stands for its license and one of the seats.
  if (isSeat) await recordOne(store, () => planImport({ ...draft, scalars: unbound }, store, options));
  const imported = await recordOne(store, () =>
    isSeat ? planSeat(draft, store, options) : planImport(draft, store, options),
  );
  warnIfExpired(imported.license, options);
  return present(imported, options);
}
