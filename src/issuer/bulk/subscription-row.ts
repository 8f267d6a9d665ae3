// What a subscription's row means for the license that the ledger has.
import type { License } from '../../format/terms/license.js';
import { findEntry } from '../ledger/entries.js';
import type { StoredEntry } from '../ledger/entries.js';
import { versionsOf } from '../ledger/events.js';
import type { Store } from '../ledger/store.js';
import { applyChanges } from '../lifecycle/changes.js';
import type { Renewal } from '../lifecycle/changes.js';
import { unforgotten } from '../lifecycle/versions.js';
import { draftTerms } from '../terms/check.js';
import { lastMoment } from '../terms/dates.js';
import { differences, settle, wordingOf } from '../terms/wording.js';
import type { Order } from './orders.js';

export interface SubscriptionRow {
  current: StoredEntry;
  /** Changes nothing when the period is covered already. */
  renewal: Renewal;
  /** Says how the row differs, when its terms may be older than the license's. */
  skip?: string;
}

/** The terms that the renewal would change, apart from the expiry and the date of issue. */
async function changedTerms(license: License, renewal: Renewal): Promise<string[]> {
  const wording = wordingOf(license);
  const next = await settle(applyChanges(license, renewal), wording);
  return differences(next, wording).filter((name) => name !== 'expiry' && name !== 'issued');
}

/** Whether a version for the period that ends then had the renewal's terms. */
async function hadTerms(store: Store, number: string, end: number, renewal: Renewal): Promise<boolean> {
  for (const { license } of await store.read(() => versionsOf(number))) {
    if (lastMoment(license.expiry) === end && !(await changedTerms(license, renewal)).length) return true;
  }
  return false;
}

/**
 * A later period brings all its terms. Within a period nothing says which export is the newer, so only more seats
 * are taken as an upgrade, and any other difference is named.
 */
export async function readSubscriptionRow(store: Store, order: Order): Promise<SubscriptionRow | undefined> {
  const { number, draft, withdrawn } = order;
  const current = await store.read(() => findEntry(number));
  if (!current) return undefined;
  const { license } = unforgotten(current);
  const { expiry, product, seats } = draft.scalars;
  if (!expiry || product !== license.product) return undefined;

  // The license keeps its start: the new period may not have begun.
  const scalars = { ...draft.scalars };
  delete scalars.start;
  if (draft.emailIsGuessed) delete scalars.email;
  const renewal = { draft: { ...draft, scalars }, withdrawn, extendOnly: true };
  const end = lastMoment(expiry);
  if (end > lastMoment(license.expiry)) return { current, renewal };

  const covered = { current, renewal: { draft: draftTerms({ expiry }), withdrawn: [], extendOnly: true } };
  const isLatest = end === lastMoment(license.expiry);
  if (!isLatest && end < Date.now()) return covered;
  const changed = await changedTerms(license, renewal);
  if (!changed.length) return covered;
  const isOld = await hadTerms(store, number, end, renewal);
  if (isOld && !isLatest) return covered;
  if (!isOld && isLatest && Number(seats) > (license.seats ?? Infinity)) return { current, renewal };
  return {
    ...covered,
    skip: `its license covers this period with other terms (${changed.join(', ')}). If the row is the newer, apply it with \`licsign renew NUMBER\``,
  };
}
