// What in the ledger has ended a copy. No clock decides, unless a restore may have lost what came next.
import type { Notice } from '../format/notice.js';
import type { License } from '../format/terms/license.js';
import { sameMachine } from '../format/terms/machine.js';
import { generationOf, markOf } from '../format/terms/marks.js';
import { endOfGrace, endOfLicense, issuedAt } from '../format/terms/period.js';
import { needsActivation } from '../format/terms/seats.js';
import type { InForce } from '../issuer/ledger/entries.js';
import { restoredThrough } from '../issuer/ledger/restored.js';
import { FREED, lastFreeing } from '../issuer/ledger/seats.js';
import type { Standing } from '../issuer/ledger/standing.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { signNotice } from '../issuer/signing/notice.js';
import { formatInstant } from '../issuer/terms/dates.js';
import type { Counter } from './counter.js';

/** A copy is dated up to a minute ahead, and the clocks of two of a vendor's machines differ. */
const CLOCK_SLACK = 3_600_000;

/**
 * No lease is given once a license or a seat was ended. So a later one shows that the end was undone, and that
 * the restore lost the undoing. An end from after the last restore always stands.
 */
export function* wasUndone(end: { id: number; at: string }, copy: License): Steps<boolean> {
  const isLaterLease = copy.licenseExpiry !== undefined && issuedAt(copy) > Date.parse(end.at) + CLOCK_SLACK;
  return isLaterLease && end.id <= (yield* restoredThrough());
}

/** A file from before the vendor ended the license's copies is no credential. */
export function isRetired({ license }: InForce, copy: License): boolean {
  return generationOf(copy) < generationOf(license);
}

/** A seat that the ledger lacks was freed, given back, has lapsed or was lost in a restore. Only the first ends a copy. */
export function* wasFreed(current: Standing, copy: License): Steps<boolean> {
  if (!copy.machine || !needsActivation(current.license) || current.seat) return false;
  const freeing = yield* lastFreeing(copy.number, copy.machine);
  return freeing !== undefined && freeing.reason !== FREED.givenBack && !(yield* wasUndone(freeing, copy));
}

export function wasMoved({ license }: InForce, copy: License): boolean {
  return Boolean(copy.machine && license.machine && !sameMachine(license.machine, copy.machine));
}

/** Whether the ledger knows that this machine let its seat go, as opposed to having lost the record of it. */
export function* gaveUpSeat({ floatingMinutes }: InForce, copy: License, machine: string): Steps<boolean> {
  if (floatingMinutes) return true;
  const freeing = yield* lastFreeing(copy.number, machine);
  return freeing !== undefined && !(yield* wasUndone(freeing, copy));
}

/** The license has ended early, as after a refunded renewal, and this copy does not know. */
export function wasCutShort({ license }: InForce, copy: License, now: number): boolean {
  return now > endOfGrace(license) && Math.max(endOfGrace(copy), endOfLicense(copy)) > endOfGrace(license);
}

/** The signed word that ends this copy in an app. */
export function noticeFor(
  { store, signing }: Counter,
  code: Notice['code'],
  copy: License,
  nonce: string = '',
): Promise<string> {
  const time = formatInstant(Math.max(store.now(), issuedAt(copy)));
  const generation = markOf(copy, 'generation') ?? '';
  return signNotice({ code, number: copy.number, machine: copy.machine ?? '', nonce, time, generation }, signing);
}
