// What the service does for an app.
import { readActivationKey } from '../../format/activation-key.js';
import { fail, quote } from '../../format/errors.js';
import type { Notice } from '../../format/notice.js';
import { DAY, formatDay } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { sameMachine } from '../../format/terms/machine.js';
import { endOf, endOfGrace, issuedAt } from '../../format/terms/period.js';
import { numberForKey } from '../ledger/activation-keys.js';
import { seatOf } from '../ledger/ledger.js';
import { BY_CUSTOMER, freedAt, freeSeat, movesSince } from '../ledger/seats.js';
import { Store } from '../ledger/store.js';
import type { StoredEntry } from '../ledger/store.js';
import { planActivation } from '../lifecycle/activate.js';
import type { SeatOptions } from '../lifecycle/copies.js';
import { recordOne } from '../lifecycle/record.js';
import type { Plan } from '../lifecycle/record.js';
import { needsActivation, sealVersion, unrevoked } from '../lifecycle/versions.js';
import { runningVersion } from '../lifecycle/waiting-renewal.js';
import { signNotice } from '../signing/notice.js';
import type { SignedLicense } from '../signing/seal.js';
import { checkScalar } from '../terms/check.js';
import { formatInstant } from '../terms/dates.js';
import { wordingOf } from '../terms/wording.js';
import type { Counter } from './counter.js';
import { authenticCopy, entryFor, refuseUnknown } from './credential.js';

export interface ActivateRequest {
  key: string;
  product: string;
  machine: string;
  name?: string | undefined;
  nonce?: string | undefined;
}

export interface RefreshRequest {
  license: string;
  nonce?: string | undefined;
}

export type RefreshAnswer = { license: string } | { code: Notice['code']; notice: string };

/** A copy is dated up to a minute ahead, and the clocks of two of a vendor's machines differ. */
const CLOCK_SLACK = 3_600_000;

export function requireRunning({ store }: Counter, { license }: StoredEntry): void {
  if (store.now() > endOfGrace(license)) {
    fail('expired', `This license expired on ${formatDay(endOf(license))} (UTC). Ask the vendor to renew it.`);
  }
}

/** A version that needs no seat. With a nonce it is signed anew, with the very same terms. */
export async function asItIs(
  { signing }: Counter,
  version: SignedLicense,
  nonce: string | undefined,
): Promise<Plan<{ license: string }>> {
  const signed =
    nonce === undefined ? version : await sealVersion(version, wordingOf(version.license), signing, { nonce });
  return { result: { license: signed.text } };
}

async function seated(
  { store, signing }: Counter,
  current: StoredEntry,
  machine: string,
  options: Partial<SeatOptions>,
): Promise<Plan<{ license: string }>> {
  const { result, record } = await planActivation(store, current, machine, { ...signing, ...options });
  return { result: { license: result.text }, record };
}

/** As `recordOne`, and takes the read lock once for all that `plan` reads before it first waits, as for a signature. */
function answer<Result>(store: Store, plan: () => Promise<Plan<Result>>): Promise<Result> {
  return recordOne(store, () => store.database.read(plan));
}

export function activate(counter: Counter, request: ActivateRequest): Promise<{ license: string }> {
  const { store } = counter;
  const { product, name, nonce } = request;
  const key = readActivationKey(request.key);
  const machine = checkScalar('machine', request.machine);
  return answer(store, () => {
    const number = key && numberForKey(store, key);
    if (!number) fail('unknown-key', 'This activation key is not known. Check it, or ask the vendor for a new one.');
    const current = unrevoked(store.get(number));
    if (current.license.product !== product)
      fail('wrong-product', `This activation key is not for ${quote(product)}. Ask the vendor.`);
    requireRunning(counter, current);
    if (needsActivation(current.license)) return seated(counter, current, machine, { name, nonce, running: true });
    return asItIs(counter, runningVersion(store, current), nonce);
  });
}

/** A seat that the ledger lacks was freed, or was lost in a restore. Only the first is a refusal. */
function wasFreed(store: Store, current: StoredEntry, copy: License): boolean {
  if (!copy.machine) return false;
  if (current.license.machine) return !sameMachine(current.license.machine, copy.machine);
  if (!needsActivation(current.license) || current.floatingMinutes || seatOf(current.machines, copy.machine))
    return false;
  const freed = freedAt(store, copy.number, copy.machine);
  return freed !== undefined && issuedAt(copy) <= freed + CLOCK_SLACK;
}

async function refusal(
  { store, signing }: Counter,
  code: Notice['code'],
  copy: License,
  nonce: string = '',
): Promise<Plan<RefreshAnswer>> {
  const time = formatInstant(Math.max(store.now(), issuedAt(copy)));
  const notice = await signNotice({ code, number: copy.number, machine: copy.machine ?? '', nonce, time }, signing);
  return { result: { code, notice } };
}

/** No lease is given once a license was ended. So a later one shows that a restore has lost the change that revived it. */
function isLeaseAfter(copy: License, ended: number): boolean {
  return copy.licenseExpiry !== undefined && issuedAt(copy) > ended + CLOCK_SLACK;
}

/** The license has ended early, as after a refunded renewal, and this copy does not know. */
function wasCutShort(store: Store, current: StoredEntry, copy: License): boolean {
  const now = store.now();
  return !current.floatingMinutes && now > endOfGrace(current.license) && now <= endOfGrace(copy);
}

/** An app takes only what is signed, so it is sent the lapsed version for its machine. */
async function lapsedCopy(
  { signing }: Counter,
  current: StoredEntry,
  { machine }: License,
  nonce: string | undefined,
): Promise<Plan<RefreshAnswer>> {
  const wording = wordingOf(current.license);
  if (machine) wording.scalars.machine = machine;
  return { result: { license: (await sealVersion(current, wording, signing, { nonce })).text } };
}

export async function refresh(counter: Counter, { license, nonce }: RefreshRequest): Promise<RefreshAnswer> {
  const { store } = counter;
  const copy = await authenticCopy(counter, license);
  return answer(store, (): Promise<Plan<RefreshAnswer>> => {
    const last = store.lastRevocation(copy.number);
    if (last?.kind === 'revoke') {
      return isLeaseAfter(copy, Date.parse(last.at)) ? refuseUnknown() : refusal(counter, 'revoked', copy, nonce);
    }
    const current = entryFor(counter, copy);
    if (wasFreed(store, current, copy)) return refusal(counter, 'deactivated', copy, nonce);
    if (wasCutShort(store, current, copy)) {
      const ended = Math.max(issuedAt(current.license), endOfGrace(current.license));
      return isLeaseAfter(copy, ended) ? refuseUnknown() : lapsedCopy(counter, current, copy, nonce);
    }
    requireRunning(counter, current);
    if (needsActivation(current.license) && copy.machine) return seated(counter, current, copy.machine, { nonce });
    return asItIs(counter, current, nonce);
  });
}

/** Runs under the lock. Freeing a seat that is not held changes nothing. */
export function freeForCustomer({ store, config }: Counter, current: StoredEntry, machine: string): void {
  const seat = seatOf(current.machines, machine);
  if (!seat) return;
  // A freed copy runs on offline, so each move may be one more machine.
  if (
    !current.floatingMinutes &&
    movesSince(store, current.license.number, store.now() - 30 * DAY) >= config.limits.movesPerMonth
  ) {
    fail(
      'too-many-moves',
      'This license has been moved too often in the last 30 days. Ask the vendor to free the seat.',
    );
  }
  freeSeat(store, current, seat, BY_CUSTOMER);
}

export async function deactivate(counter: Counter, { license }: { license: string }): Promise<void> {
  const copy = await authenticCopy(counter, license);
  await counter.store.write(() => {
    const current = entryFor(counter, copy);
    if (copy.machine) freeForCustomer(counter, current, copy.machine);
  });
}
