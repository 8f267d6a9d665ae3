import { join } from 'node:path';
import { toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { prepareFolder, writeFile } from '../files/disk.js';
import { fileNamer, hashedFileName } from '../files/names.js';
import { entryOf, outline } from '../ledger/entries.js';
import { importedInVersions } from '../ledger/events.js';
import { storeOf } from '../ledger/store.js';
import { naming } from '../messages/rewording.js';
import { identify, present } from '../signing/seal.js';
import type { SignedLicense } from '../signing/seal.js';
import { plainOptions } from '../terms/given.js';
import { wordingOf } from '../terms/wording.js';
import { planSeatOn } from './activate.js';
import { inBatches, recordAll } from './record.js';
import type { Plan } from './record.js';
import type { LedgerOptions } from './renew.js';
import { isSignedAs, replacing, sealVersion, unforgotten } from './versions.js';

export interface ReissueOptions extends LedgerOptions {
  /** The folder to write to. */
  out: PathOrUrl;
  /** Only this product's licenses. */
  product?: string | undefined;
  /** Replaces files that differ. */
  force?: boolean | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface ReissueReport {
  licenses: number;
  activatedCopies: number;
  /** Revoked licenses, which are left out. */
  revoked: number;
}

/** Signs the ledger's licenses and their activated copies with a new key. Running it again finishes the job. */
export async function reissueLicenses(given: ReissueOptions): Promise<ReissueReport> {
  const options = plainOptions(given);
  const { product, force, onProgress } = options;
  const out = toPath(options.out, 'out');
  const store = storeOf(options.ledger);
  identify(options);
  prepareFolder(out);

  const all = await store.read(() => outline(product));
  const wanted = all.filter((entry) => !entry.revoked && !entry.forgotten);
  const numbers = wanted.map(({ number }) => number);
  const seats = wanted.flatMap(({ number, machines }) => machines.map((machine) => ({ number, machine })));
  const revoked = all.filter((entry) => entry.revoked).length;

  const included = new Set(numbers);
  for (const number of (await store.read(importedInVersions)).filter((other) => included.has(other))) {
    options.onWarning?.(
      `License ${number} was imported in several versions, and only the one in force is reissued. For another, import its file again.`,
    );
  }

  let done = 0;
  const write = (name: string, signed: SignedLicense): void => {
    writeFile(join(out, name), present(signed, options).text, { replace: force, quick: true });
    onProgress?.(++done, numbers.length + seats.length);
  };
  const plan = async (number: string): Promise<Plan<SignedLicense>> => {
    const current = unforgotten(await store.read(() => entryOf(number)));
    if (isSignedAs(current, options)) return { result: current };
    const signed = await naming(`License ${number}`, () => sealVersion(current, wordingOf(current.license), options));
    return { result: signed, record: replacing(current, 'reissue', signed) };
  };
  const nameFor = fileNamer();
  await inBatches(
    numbers,
    (batch) => recordAll(store, batch, plan),
    (signed, number) => write(nameFor(number), signed),
  );
  await inBatches(
    seats,
    (batch) => recordAll(store, batch, ({ number, machine }) => planSeatOn(store, number, machine, options)),
    (signed, { number, machine }) => write(hashedFileName(number, machine), signed),
  );
  return { licenses: numbers.length, activatedCopies: seats.length, revoked };
}
