// What the service does for the vendor.
import { createHash } from 'node:crypto';
import { fail } from '../format/errors.js';
import type { License } from '../format/terms/license.js';
import { conversionTo, planNamed, withPlan } from '../issuer/config/plans.js';
import { activationKeyOf, ensureKey } from '../issuer/ledger/activation-keys.js';
import { caller } from '../issuer/ledger/actors.js';
import type { Config } from '../issuer/config/types.js';
import { notePlan } from '../issuer/ledger/catalog.js';
import { formerEmailOf } from '../issuer/ledger/addresses.js';
import { entryOf } from '../issuer/ledger/entries.js';
import { historyOf } from '../issuer/ledger/events.js';
import { checkFilter, gathered, listPage } from '../issuer/ledger/listing.js';
import { mailOf } from '../issuer/ledger/outbox.js';
import type { MailRow } from '../issuer/ledger/outbox.js';
import { purchaseOf } from '../issuer/ledger/purchases.js';
import { doneRequest, noteRequest } from '../issuer/ledger/requests.js';
import { setRevoked } from '../issuer/ledger/revocations.js';
import { dropSeat, freeSeat, seatsOf } from '../issuer/ledger/seats.js';
import type { SeatRow } from '../issuer/ledger/seats.js';
import { standingOf } from '../issuer/ledger/standing.js';
import { clock } from '../issuer/ledger/steps.js';
import type { Steps, Work } from '../issuer/ledger/steps.js';
import { summaryOf } from '../issuer/ledger/summary.js';
import type { Summary } from '../issuer/ledger/summary.js';
import type { LedgerEvent, ListFilter } from '../issuer/ledger/types.js';
import { planSeatOn } from '../issuer/lifecycle/activate.js';
import { planKey } from '../issuer/lifecycle/activation-key.js';
import type { KeyChange } from '../issuer/lifecycle/activation-key.js';
import type { Renewal } from '../issuer/lifecycle/changes.js';
import type { SeatOptions } from '../issuer/lifecycle/copies.js';
import { withKey } from '../issuer/lifecycle/given-key.js';
import { planIssue } from '../issuer/lifecycle/issue.js';
import { andThen, onlyIf, recordOne } from '../issuer/lifecycle/record.js';
import type { Plan } from '../issuer/lifecycle/record.js';
import { checkChanges, planRenewal } from '../issuer/lifecycle/renew.js';
import type { Changes } from '../issuer/lifecycle/renew.js';
import { checkScalar, draftTerms, requireExpiry } from '../issuer/terms/check.js';
import { checkGivenKey } from '../issuer/terms/given-key.js';
import type { KeyOptions } from '../issuer/terms/given-key.js';
import { randomNumber } from '../issuer/terms/numbers.js';
import type { Terms } from '../issuer/terms/types.js';
import type { Counter } from './counter.js';
import { queueAgain } from './mail/delivery.js';
import { mailIfReaddressed, wasMailedElsewhere } from './purchases/letters.js';
import { settlePurchase } from './purchases/settle.js';

const STRAYED_KEY =
  "Earlier links no longer work, but the key may have gone to formerEmail. If that address is not the customer's, POST replace and endCopies to the license's /activation-key, and then POST to its /send.";

/** A license as the vendor sees it. `license` is its file; a forgotten one has none. */
export interface LicenseView extends Summary {
  license: string | null;
  activationKey: string | null;
  /** An address that it had with this key, so that the key may have gone there. */
  formerEmail?: string;
  /** What to do about that. */
  advice?: string;
}

export interface LicenseDetails extends LicenseView {
  seatList: SeatRow[];
  history: Omit<LedgerEvent, 'text'>[];
  mail: MailRow[];
  signedXml: string;
  /** When it was read, in milliseconds. */
  now: number;
}

/** Makes a request safe to send again. */
export interface Once {
  idempotencyKey?: string | undefined;
}

export interface Renewing extends Once {
  number: string;
  changes: Changes;
  plan?: string | undefined;
  /** With `plan`: its days are not added. */
  keepExpiry?: boolean | undefined;
  extendOnly?: boolean | undefined;
}

function* viewOf(number: string): Steps<LicenseView> {
  const entry = yield* entryOf(number);
  const summary = summaryOf(entry, yield* clock());
  if ((yield* caller()).seesNoKeys) return { ...summary, license: null, activationKey: null };
  const activationKey = (yield* activationKeyOf(entry.license.number)) ?? null;
  const formerEmail = yield* formerEmailOf(entry.license);
  return {
    ...summary,
    license: entry.forgotten ? null : entry.text,
    activationKey,
    ...(formerEmail !== undefined && { formerEmail, advice: STRAYED_KEY }),
  };
}

function sha256(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64');
}

export function* wasDone({ idempotencyKey }: Once): Steps<boolean> {
  return idempotencyKey !== undefined && (yield* doneRequest(sha256(idempotencyKey))) !== undefined;
}

/** Carries out a change unless its key has been seen. `plan` gives the number that it is about. */
export async function once(
  counter: Counter,
  action: string,
  request: Once,
  plan: () => Promise<Plan<string>>,
): Promise<string> {
  const { store } = counter;
  if (request.idempotencyKey === undefined) return recordOne(store, plan);
  // Only hashes are kept, since either may hold personal data.
  const [key, digest] = [sha256(request.idempotencyKey), sha256([action, request])];
  function* isNew(): Steps<boolean> {
    return !(yield* wasDone(request));
  }
  return recordOne(store, async () => {
    const done = await store.read(() => doneRequest(key));
    if (done && done.digest !== digest)
      fail('conflict', 'This form or Idempotency-Key was sent before, with other values. Send a new one.');
    if (done) return { result: done.number };
    const planned = await plan();
    const note = (): Steps<void> => noteRequest(key, { digest, number: planned.result });
    return onlyIf(isNew, andThen(planned, note));
  });
}

async function change(
  counter: Counter,
  action: string,
  request: Once,
  plan: () => Promise<Plan<string>>,
): Promise<LicenseView> {
  const number = await once(counter, action, request, plan);
  return counter.store.read(() => viewOf(number));
}

/** A change that signs nothing. */
export function step(number: string, work: Work<unknown>): () => Promise<Plan<string>> {
  return () => Promise.resolve(andThen({ result: number }, work));
}

export function issue(
  counter: Counter,
  request: { terms: Terms & KeyOptions & { activationKey?: string }; plan?: string | undefined } & Once,
): Promise<LicenseView> {
  const { store, signing, config } = counter;
  const { plan } = request;
  const { activationKey, allowShortKeys, ...terms } = request.terms;
  return change(counter, 'issue', request, async () => {
    const draft = requireExpiry(draftTerms(plan === undefined ? terms : withPlan(planNamed(config, plan), terms)));
    const number = (draft.scalars.number ??= randomNumber());
    const given =
      activationKey === undefined
        ? undefined
        : { number, key: checkGivenKey(activationKey, draft, { allowShortKeys }) };
    const issuing = withKey(await planIssue(draft, store, signing), given);
    return andThen({ ...issuing, result: number }, function* () {
      yield* ensureKey(number);
      if (plan !== undefined) yield* notePlan(number, plan);
    });
  });
}

export function renewalOf(
  config: Config,
  { changes, plan, keepExpiry, extendOnly }: Renewing,
  former: License,
): Renewal {
  if (plan === undefined) return checkChanges(changes, { extendOnly });
  const own = keepExpiry ? { ...changes, expiry: former.expiry } : changes;
  const terms = { ...conversionTo(planNamed(config, plan), own, former), remove: changes.remove };
  return checkChanges(terms, { extendOnly, replaceTerms: true });
}

export async function renew(counter: Counter, request: Renewing): Promise<LicenseView> {
  const { number, plan } = request;
  const { store, signing, config } = counter;
  let readdressed: string | undefined;
  const view = await change(counter, 'renew', request, async () => {
    const former = (await store.read(() => entryOf(number))).license;
    const planned = await planRenewal(store, number, renewalOf(config, request, former), signing);
    return andThen({ ...planned, result: number }, function* () {
      if (yield* mailIfReaddressed(number, former.email)) readdressed = yield* purchaseOf(former.number);
      if (plan !== undefined) yield* notePlan(former.number, plan);
    });
  });
  // Its note that the address is missing has been answered.
  if (readdressed) await settlePurchase(counter, readdressed);
  return view;
}

export function revoke(
  counter: Counter,
  request: { number: string; undo: boolean; reason?: string | undefined } & Once,
): Promise<LicenseView> {
  const { number, undo, reason } = request;
  return change(
    counter,
    'revoke',
    request,
    step(number, function* () {
      yield* setRevoked((yield* entryOf(number)).license.number, !undo, reason);
    }),
  );
}

export async function makeKey(counter: Counter, request: { number: string } & KeyChange & Once): Promise<LicenseView> {
  const { number } = request;
  const { store, signing } = counter;
  const advised = await store.read(function* () {
    const { license } = yield* entryOf(number);
    return (yield* wasMailedElsewhere(license)) ? yield* purchaseOf(license.number) : undefined;
  });
  const view = await change(counter, 'key', request, async () => ({
    ...(await planKey(store, number, request, signing)),
    result: number,
  }));
  // Its note that advises a new key has been answered.
  if (advised) await settlePurchase(counter, advised);
  return view;
}

export function send(counter: Counter, request: { number: string } & Once): Promise<LicenseView> {
  return change(
    counter,
    'send',
    request,
    step(request.number, () => queueAgain(request.number)),
  );
}

/** Safe to repeat, and not counted among the customer's moves. */
export function free(counter: Counter, request: { number: string; machine: string } & Once): Promise<LicenseView> {
  const { number, machine } = request;
  function* work(): Steps<void> {
    const { license, seat } = yield* standingOf(number, machine);
    yield* seat ? freeSeat(license.number, seat.machine) : dropSeat(license.number, machine);
  }
  return change(counter, 'free', request, step(number, work));
}

export async function seat(
  { store, signing }: Counter,
  request: { number: string; machine: string } & Pick<SeatOptions, 'name' | 'leaseDays'>,
): Promise<{ license: string }> {
  const { number, name, leaseDays } = request;
  const machine = checkScalar('machine', request.machine);
  const { text } = await recordOne(store, () => planSeatOn(store, number, machine, { ...signing, name, leaseDays }));
  return { license: text };
}

export function* detailsOf(number: string): Steps<LicenseDetails> {
  const view = yield* viewOf(number);
  const events = yield* historyOf(view.number);
  return {
    ...view,
    signedXml: (yield* entryOf(number)).license.xml,
    now: yield* clock(),
    seatList: yield* seatsOf(view.number),
    history: events.map(({ kind, at, machine, reason, keyId }) => ({ kind, at, machine, reason, keyId })),
    mail: yield* mailOf(view.number),
  };
}

export function details({ store }: Counter, number: string): Promise<LicenseDetails> {
  return store.snapshot(() => detailsOf(number));
}

export function find({ store }: Counter, filter: ListFilter): Promise<Summary[]> {
  checkFilter(filter);
  return store.read(function* () {
    return (yield* gathered(yield* listPage(filter))).map((entry) => summaryOf(entry, store.now()));
  });
}
