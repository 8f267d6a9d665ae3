// What a customer may see and do with a link. Each call takes the link's token, and reaches only that license.
import { fail } from '../format/errors.js';
import type { License } from '../format/terms/license.js';
import { buyUrlOf } from '../issuer/config/buy-url.js';
import { activationKeyOf } from '../issuer/ledger/activation-keys.js';
import { entryOf } from '../issuer/ledger/entries.js';
import { holdLicense } from '../issuer/ledger/events.js';
import { numberForLink } from '../issuer/ledger/links.js';
import { licensesOf } from '../issuer/ledger/listing.js';
import { queueMail } from '../issuer/ledger/outbox.js';
import { seatsOf } from '../issuer/ledger/seats.js';
import type { SeatRow } from '../issuer/ledger/seats.js';
import { standingOf } from '../issuer/ledger/standing.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { summaryOf } from '../issuer/ledger/summary.js';
import type { Summary } from '../issuer/ledger/summary.js';
import { planActivation } from '../issuer/lifecycle/activate.js';
import { recordOne } from '../issuer/lifecycle/record.js';
import { unrevoked } from '../issuer/lifecycle/versions.js';
import { checkScalar } from '../issuer/terms/check.js';
import type { Counter } from './counter.js';
import { requireRunning } from './credential.js';
import { freeForCustomer } from './moves.js';
import { billingOf } from './purchases/billing.js';
import type { Billing } from './purchases/billing.js';

export interface CustomerView {
  license: License;
  summary: Summary;
  /** Neither is given for a revoked license. */
  activationKey: string | undefined;
  file: string | undefined;
  seats: SeatRow[];
  /** Only for a subscription's license. */
  billing: Billing | undefined;
  buyUrl: string | undefined;
  now: number;
}

/** A reseller's address may be on thousands of licenses. */
const MOST_LINKS = 5;

function* numberAt(token: string): Steps<string> {
  return (
    (yield* numberForLink(token)) ??
    fail('bad-link', 'Links work only for a while, and end when a license gets a new key or email address.')
  );
}

export function view({ store, config }: Counter, token: string): Promise<CustomerView> {
  return store.snapshot(function* () {
    const entry = yield* entryOf(yield* numberAt(token));
    const { license, revoked, text } = entry;
    const now = store.now();
    const activationKey = revoked ? undefined : yield* activationKeyOf(license.number);
    return {
      license,
      summary: summaryOf(entry, now),
      activationKey,
      file: revoked ? undefined : text,
      seats: yield* seatsOf(license.number),
      billing: yield* billingOf(config, license.number),
      buyUrl: yield* buyUrlOf(config, license),
      now,
    };
  });
}

export function free(counter: Counter, { token, machine }: { token: string; machine: string }): Promise<void> {
  return counter.store.write(function* () {
    // A new key may end the link until the license is held, so it is read again.
    yield* holdLicense(yield* numberAt(token));
    yield* freeForCustomer(counter, yield* numberAt(token), machine, 'free');
  });
}

/** For a machine without a network. Gives the activated file. */
export async function seat(
  counter: Counter,
  request: { token: string; machine: string; name: string | undefined },
): Promise<string> {
  const { store, signing } = counter;
  const { text } = await recordOne(store, async () => {
    const machine = checkScalar('machine', request.machine);
    const entry = await store.snapshot(function* () {
      const current = unrevoked(yield* standingOf(yield* numberAt(request.token), machine));
      yield* requireRunning(counter, current);
      return current;
    });
    return planActivation(store, entry, machine, { ...signing, name: request.name, running: true });
  });
  return text;
}

/** Queues a link for each license of this address, the longest-running first. */
export async function askForLinks({ store }: Counter, email: string): Promise<void> {
  const own = (await store.read(() => licensesOf(email))).slice(0, MOST_LINKS);
  if (own.length === 0) return;
  await store.write(function* () {
    for (const { license } of own) yield* queueMail(license.number, 'link');
  });
}
