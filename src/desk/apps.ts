// The copies that the service gives an app.
import type { Notice } from '../format/notice.js';
import type { License } from '../format/terms/license.js';
import { markOf } from '../format/terms/marks.js';
import type { Marks } from '../format/terms/marks.js';
import { endOfGrace, issuedAt } from '../format/terms/period.js';
import { needsActivation } from '../format/terms/seats.js';
import type { InForce } from '../issuer/ledger/entries.js';
import { lastRevocation } from '../issuer/ledger/revocations.js';
import { findStanding, standingOf } from '../issuer/ledger/standing.js';
import type { Standing } from '../issuer/ledger/standing.js';
import { clock } from '../issuer/ledger/steps.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { planActivation, requireSeat } from '../issuer/lifecycle/activate.js';
import type { Takeover } from '../issuer/lifecycle/activate.js';
import { marksFor, sampleCopy } from '../issuer/lifecycle/copies.js';
import type { SeatOptions } from '../issuer/lifecycle/copies.js';
import { recordOne } from '../issuer/lifecycle/record.js';
import type { Plan } from '../issuer/lifecycle/record.js';
import { sealVersion, unrevoked, wordingForCopy } from '../issuer/lifecycle/versions.js';
import { runningVersion } from '../issuer/lifecycle/waiting-renewal.js';
import type { SignedLicense } from '../issuer/signing/seal.js';
import { checkScalar } from '../issuer/terms/check.js';
import { formatInstant } from '../issuer/terms/dates.js';
import { wordingOf } from '../issuer/terms/wording.js';
import type { Counter } from './counter.js';
import { answersFor, authenticCopy, readByKey, refuseUnknown, requireRunning } from './credential.js';
import type { KeyHolder } from './credential.js';
import { gaveUpSeat, isRetired, noticeFor, wasCutShort, wasFreed, wasMoved, wasUndone } from './endings.js';
import { takeoverOf } from './moves.js';

export interface ActivateRequest extends KeyHolder {
  machine: string;
  name?: string | undefined;
  nonce?: string | undefined;
  /** The id of a seat that gives way. */
  replace?: string | undefined;
  /** Takes no new seat, so that the app can first see whether the copy would run. */
  tentative?: boolean | undefined;
}

export interface RefreshRequest {
  license: string;
  /** For a seat that is taken again. */
  name?: string | undefined;
  nonce?: string | undefined;
}

interface Granted {
  license: string;
}

export type RefreshAnswer = Granted | { code: Notice['code'] | 'seats-taken'; notice: string };

/** A version that needs no seat. With other marks it is signed anew, with the very same terms. */
export async function asItIs(
  { store, signing }: Counter,
  version: SignedLicense,
  marks: Marks,
): Promise<Plan<Granted>> {
  const isMarked = marks.nonce === undefined && marks.generation === markOf(version.license, 'generation');
  const signed = isMarked
    ? version
    : await sealVersion(version, wordingForCopy(version.license, store.now()), signing, marks);
  return { result: { license: signed.text } };
}

async function seated(
  { store, signing }: Counter,
  current: Standing,
  machine: string,
  options: Partial<SeatOptions>,
  takeover?: Takeover,
): Promise<Plan<Granted>> {
  const { result, record } = await planActivation(store, current, machine, { ...signing, ...options }, takeover);
  return { result: { license: result.text }, record };
}

export async function activate(counter: Counter, request: ActivateRequest): Promise<Granted & { tookSeat?: false }> {
  const { store, signing } = counter;
  const { name, nonce, replace, tentative } = request;
  const machine = checkScalar('machine', request.machine);
  const granted = await recordOne(store, async (): Promise<Plan<Granted>> => {
    const current = unrevoked(await store.read(() => readByKey(request, (number) => standingOf(number, machine))));
    await store.read(() => requireRunning(counter, current));
    if (!needsActivation(current.license))
      return asItIs(counter, await store.read(() => runningVersion(current)), marksFor(current, nonce));
    const takeover = replace === undefined ? undefined : await store.read(() => takeoverOf(counter, current, replace));
    if (current.seat || !tentative) return seated(counter, current, machine, { name, nonce, running: true }, takeover);
    requireSeat(current, takeover?.machine);
    return { result: { license: (await sampleCopy(store, current, { ...signing, nonce })).text } };
  });
  return tentative ? { ...granted, tookSeat: false } : granted;
}

/** An app takes only what is signed, so it is sent the lapsed version for its machine. */
async function lapsedCopy(
  { store, signing }: Counter,
  current: InForce,
  copy: License,
  nonce: string | undefined,
): Promise<Plan<Granted>> {
  const wording = wordingOf(current.license);
  if (copy.machine) wording.scalars.machine = copy.machine;
  const marks = { ...marksFor(current, nonce), ended: formatInstant(store.now()) };
  return { result: { license: (await sealVersion(current, wording, signing, marks)).text } };
}

type Ending = Notice['code'] | 'seats-taken';

/** What the ledger says to a copy that checks in. Throws where it has no signed answer. */
function* outcomeFor(
  counter: Counter,
  copy: License,
  nonce: string | undefined,
): Steps<Ending | { current: Standing; hasLapsed?: true }> {
  const { number, machine } = copy;
  const current = yield* findStanding(number, machine ?? '');
  const last = !current || current.revoked ? yield* lastRevocation(number) : undefined;
  if (last?.kind === 'revoke') return (yield* wasUndone(last, copy)) ? refuseUnknown() : 'revoked';
  if (!current) refuseUnknown();
  if (isRetired(current, copy) || (yield* wasFreed(current, copy))) return 'deactivated';
  if (!(yield* answersFor(current, copy))) refuseUnknown();
  if (wasMoved(current, copy)) return 'deactivated';
  if (wasCutShort(current, copy, yield* clock())) {
    const at = new Date(Math.max(issuedAt(current.license), endOfGrace(current.license))).toISOString();
    return (yield* wasUndone({ id: current.eventId, at }, copy)) ? refuseUnknown() : { current, hasLapsed: true };
  }
  yield* requireRunning(counter, current);
  if (!machine || !needsActivation(current.license) || current.seat) return { current };
  const isFull = current.rivals.length >= (current.license.seats ?? 0);
  return isFull && nonce !== undefined && (yield* gaveUpSeat(current, copy, machine)) ? 'seats-taken' : { current };
}

export async function refresh(counter: Counter, { license, name, nonce }: RefreshRequest): Promise<RefreshAnswer> {
  const { store } = counter;
  const copy = await authenticCopy(counter, license);
  return recordOne(store, async (): Promise<Plan<RefreshAnswer>> => {
    const outcome = await store.read(() => outcomeFor(counter, copy, nonce));
    if (typeof outcome === 'string') {
      const notice = await noticeFor(counter, outcome === 'revoked' ? outcome : 'deactivated', copy, nonce);
      return { result: { code: outcome, notice } };
    }
    const { current, hasLapsed } = outcome;
    if (hasLapsed) return lapsedCopy(counter, current, copy, nonce);
    if (!copy.machine || !needsActivation(current.license)) return asItIs(counter, current, marksFor(current, nonce));
    return seated(counter, current, copy.machine, current.seat ? { nonce } : { name, nonce });
  });
}
