// What support needs beyond the admin API.
import { DAY, parseDate } from '../format/terms/dates.js';
import { selectedNumbers } from '../issuer/ledger/catalog.js';
import { entryOf, refuseUnknownNumber } from '../issuer/ledger/entries.js';
import { putLink } from '../issuer/ledger/links.js';
import { purchaseOf } from '../issuer/ledger/purchases.js';
import { applyChanges, nextLeaseRule } from '../issuer/lifecycle/changes.js';
import { leaseRuleOf } from '../issuer/lifecycle/leases.js';
import { checkSeats } from '../issuer/lifecycle/renew.js';
import { unrevoked } from '../issuer/lifecycle/versions.js';
import { checkLeasable } from '../issuer/terms/check.js';
import { lastMoment } from '../issuer/terms/dates.js';
import { termChanges } from '../issuer/terms/term-changes.js';
import type { TermChange } from '../issuer/terms/term-changes.js';
import type { Scalars } from '../issuer/terms/types.js';
import { wordingOf } from '../issuer/terms/wording.js';
import { listedOf, readCatalog } from './browse.js';
import type { Listed } from './browse.js';
import type { Counter } from './counter.js';
import { saleOf } from './purchases/sale.js';
import type { Sale } from './purchases/sale.js';
import { story } from './support.js';
import type { Story } from './support.js';
import { detailsOf, renewalOf, wasDone } from './vendor.js';
import type { LicenseDetails, Renewing } from './vendor.js';

export interface Profile extends LicenseDetails, Listed {
  sale: Sale | undefined;
  story: Story;
}

export interface Review {
  changes: TermChange[];
  /** The customer loses time to run the app, or to update it. */
  shortens: boolean;
  /** Its product changes, or it names a computer or versions anew, which the customer's app may not fit. */
  binds: boolean;
}

const MOST_NAMESAKES = 100;

/** Without one of these a license fits any app, but without a product it fits none that names one. */
const LIMITING_TERMS = ['machine', 'minVersion', 'maxVersion'];

export async function profile(counter: Counter, given: string): Promise<Profile> {
  const found = await readCatalog(counter, function* () {
    const details = yield* detailsOf(given);
    const [listed = refuseUnknownNumber(given)] = yield* listedOf([details.number]);
    const purchase = yield* purchaseOf(details.number);
    return { ...details, ...listed, sale: purchase === undefined ? undefined : yield* saleOf(counter, purchase) };
  });
  return { ...found, story: await story(counter, given) };
}

/** The other licenses with this one's email address. */
export function namesakes(counter: Counter, given: string): Promise<Listed[]> {
  return readCatalog(counter, function* () {
    const { number, email } = (yield* entryOf(given)).license;
    if (!email) return [];
    const found = yield* listedOf(yield* selectedNumbers({ search: email }, '-issued', 0, MOST_NAMESAKES));
    return found.filter((other) => other.number !== number && other.email?.toLowerCase() === email.toLowerCase());
  });
}

/** Each is later, the more time the customer has. */
function limitsOf(
  { expiry = 'never', graceDays = '0', updatesUntil = 'never', start }: Scalars,
  now: number,
): number[] {
  const wait = start === undefined ? 0 : Math.max(parseDate(start) - now, 0);
  return [lastMoment(expiry), lastMoment(expiry) + Number(graceDays) * DAY, lastMoment(updatesUntil), -wait];
}

/** What `renew` would do, without signing. Undefined if this request was carried out already. */
export function review({ store, config }: Counter, request: Renewing): Promise<Review | undefined> {
  return store.snapshot(function* () {
    if (yield* wasDone(request)) return undefined;
    const current = unrevoked(yield* entryOf(request.number));
    const renewal = renewalOf(config, request, current.license);
    const before = { ...wordingOf(current.license), lease: leaseRuleOf(current) };
    const after = { ...applyChanges(current.license, renewal), lease: nextLeaseRule(current, renewal) };
    checkLeasable(after);
    checkSeats(current, after);
    const had = limitsOf(before.scalars, store.now());
    const shortens = limitsOf(after.scalars, store.now()).some((limit, index) => limit < (had[index] ?? limit));
    const changes = termChanges(before, after);
    const binds = changes.some(
      ({ term, to }) => term === 'product' || (LIMITING_TERMS.includes(term) && to !== undefined),
    );
    return { changes, shortens, binds };
  });
}

/** `origin` stands in where the service has no public address. */
export function customerLink(
  { store, publicUrl }: Counter,
  request: { number: string; origin: string },
): Promise<string> {
  return store.write(() => putLink(request.number, publicUrl ?? request.origin));
}
