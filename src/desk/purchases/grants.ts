// Brings a license in line with its grant. A term that the shop has not changed keeps the vendor's edit.
import { endOf } from '../../format/terms/period.js';
import { notePlan } from '../../issuer/ledger/catalog.js';
import { entryOf, findEntry } from '../../issuer/ledger/entries.js';
import type { StoredEntry } from '../../issuer/ledger/entries.js';
import { forgetBuyer } from '../../issuer/ledger/forget.js';
import { appliedTo, putApplied } from '../../issuer/ledger/purchases.js';
import type { Applied } from '../../issuer/ledger/purchases.js';
import { setRevoked } from '../../issuer/ledger/revocations.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import type { Store } from '../../issuer/ledger/store.js';
import { planIssue } from '../../issuer/lifecycle/issue.js';
import { andThen, onlyIf } from '../../issuer/lifecycle/record.js';
import type { Plan } from '../../issuer/lifecycle/record.js';
import { checkChanges, planRenewal } from '../../issuer/lifecycle/renew.js';
import type { Changes } from '../../issuer/lifecycle/renew.js';
import type { SigningOptions } from '../../issuer/signing/seal.js';
import { draftTerms, requireExpiry } from '../../issuer/terms/check.js';
import { isGiven } from '../../issuer/terms/given.js';
import type { Terms } from '../../issuer/terms/types.js';
import { paidUntil } from './bundles.js';
import type { Grant } from './bundles.js';
import { queueLetters, wasMailedElsewhere } from './letters.js';

const REASON = 'money back';

function changesBetween(before: Terms, after: Terms, { license, machines, ...lease }: StoredEntry): Changes {
  const held: Record<string, unknown> = { ...license, ...lease };
  const changes: Record<string, unknown> = {};
  const remove: string[] = [];
  for (const name of Object.keys({ ...before, ...after }) as (keyof Terms)[]) {
    if (name === 'days' || JSON.stringify(before[name]) === JSON.stringify(after[name])) continue;
    const isBuyer = name === 'email' || name === 'licensee';
    // The vendor may have given the license to someone other than the payer.
    if (isBuyer && isGiven(held[name]) && held[name] !== before[name]) continue;
    if (isGiven(after[name])) changes[name] = after[name];
    else if (held[name] !== undefined && !isBuyer) remove.push(name);
  }
  const gone = (kind: 'feature' | 'field'): string[] =>
    Object.keys(before[`${kind}s`] ?? {})
      .filter((name) => after[`${kind}s`]?.[name] === undefined && name in license[`${kind}s`])
      .map((name) => `${kind}:${name}`);
  // A paid period must not fail because more machines are activated than it has seats.
  const keepsSeats = machines.length > Number(after.seats ?? 0);
  if (keepsSeats && 'seats' in changes) changes.seats = machines.length;
  return {
    ...changes,
    remove: [...remove.filter((name) => !keepsSeats || name !== 'seats'), ...gone('feature'), ...gone('field')],
  };
}

/** The license's next version, if it needs one. */
async function planTerms(
  store: Store,
  grant: Grant,
  before: Applied | undefined,
  signing: SigningOptions,
): Promise<Plan<unknown>> {
  const { number, terms } = grant;
  const current = await store.read(() => findEntry(number));
  if (!current) return planIssue(requireExpiry(draftTerms({ ...terms, number })), store, signing);
  if (current.forgotten) return { result: undefined };
  // Without `before`, the license was taken back by `import` after a restore.
  const changes = changesBetween(before?.terms ?? {}, terms, current);
  if (Object.keys(changes).length === 1 && changes.remove?.length === 0) return { result: undefined };
  // Time that the vendor gave beyond the shop's is not the shop's to take back.
  const shortens =
    before && paidUntil(terms) < paidUntil(before.terms) && endOf(current.license) <= paidUntil(before.terms);
  const renewal = checkChanges(changes, { extendOnly: !shortens });
  return planRenewal(store, number, { ...renewal, evenIfRevoked: true }, signing);
}

/** A renewal changes only the expiry, and must not undo a change of plan that the vendor made. */
function isSameOffer(before: Terms | undefined, after: Terms): boolean {
  return JSON.stringify({ ...before, expiry: undefined }) === JSON.stringify({ ...after, expiry: undefined });
}

export async function planGrant(
  store: Store,
  purchase: string,
  grant: Grant,
  signing: SigningOptions,
): Promise<Plan<unknown>> {
  const { number, revoked, renews } = grant;
  const before = await store.read(() => appliedTo(number));
  const formerEmail = (await store.read(() => findEntry(number)))?.license.email;
  const plan = andThen(await planTerms(store, grant, before, signing), function* () {
    const entry = yield* entryOf(number);
    // Seats that could not be lowered yet are tried again with the next event.
    const isHeldUp =
      before?.terms.seats !== grant.terms.seats && entry.machines.length > Number(grant.terms.seats ?? 0);
    const terms = isHeldUp ? { ...grant.terms, seats: entry.license.seats } : grant.terms;
    yield* putApplied(number, purchase, { terms, revoked, renews });
    if (grant.plan !== undefined && !isSameOffer(before?.terms, terms)) yield* notePlan(number, grant.plan);
    if (revoked && !before?.revoked) yield* setRevoked(number, true, REASON);
    // A revocation of the vendor's own stays.
    if (!revoked && before?.revoked && entry.revoked?.reason === REASON) yield* setRevoked(number, false);
    if (entry.forgotten) yield* forgetBuyer(number);
    else yield* queueLetters(grant, before, formerEmail);
  });
  function* isUnchanged(): Steps<boolean> {
    return JSON.stringify(yield* appliedTo(number)) === JSON.stringify(before);
  }
  return onlyIf(isUnchanged, plan);
}

/** Where a license is not what was paid for. */
export function* notesOn({ number, terms, revoked }: Grant): Steps<string[]> {
  const entry = yield* findEntry(number);
  if (!entry || revoked) return [];
  if (entry.forgotten)
    return terms.expiry && paidUntil(terms) > endOf(entry.license)
      ? [`License ${number} was forgotten, and its subscription is still paid. Issue a new one.`]
      : [];
  const notes: string[] = [];
  if (entry.revoked) notes.push(`License ${number} is paid for, but you revoked it.`);
  if (!entry.license.email) {
    notes.push(
      `License ${number} has no email address, so its key was sent to nobody. Look the buyer up in the shop, and enter the address on the license's page. The key is then mailed.`,
    );
  }
  if (yield* wasMailedElsewhere(entry.license)) {
    notes.push(
      `License ${number} has a new email address, and its key was mailed to the old one. If that was a stranger's, replace the key on the license's page.`,
    );
  }
  if (entry.machines.length > Number(terms.seats ?? 0)) {
    notes.push(`License ${number} has more machines than the seats that are paid for. Free some, and run it again.`);
  }
  return notes;
}
