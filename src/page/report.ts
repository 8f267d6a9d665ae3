import type { ScalarTerm } from '../format/terms/license.js';
import type { Status, VerifyOptions, VerifyResult } from '../verifier/index.js';
import { make } from './dom.js';
import { termRows } from './term-rows.js';
import { timelineSteps } from './timeline-steps.js';

/** What the license was checked against. */
type Context = Pick<VerifyOptions, 'version' | 'buildDate' | 'machine' | 'dateOrder'> & { now: number };

const HEADLINES: Record<Status, string> = {
  valid: 'Valid',
  grace: 'Expired, in its grace period',
  expired: 'Expired',
  'not-yet-valid': 'Not valid yet',
  revoked: 'Revoked',
  'wrong-product': 'For another product',
  'wrong-version': 'For other versions',
  'updates-ended': 'Updates have ended',
  'wrong-machine': 'For another machine',
  'unchecked-term': 'Genuine, with terms not checked here',
  'not-activated': 'Not activated',
  'clock-rollback': 'The clock was set back',
  'check-in-needed': 'Its lease has ended',
  deactivated: 'Its seat was freed',
  'bad-signature': 'Changed or forged',
  'unknown-key': 'Signed with an unknown key',
  unsigned: 'Not signed',
  malformed: 'Damaged, or not a license',
  'ambiguous-date': 'Has an ambiguous date',
  unsupported: 'Not supported',
  encrypted: 'Encrypted',
  'too-large': 'Too large',
  'not-found': 'No license',
};

/** What each restricting term is checked against. */
const NEEDS: Partial<Record<ScalarTerm, keyof Context>> = {
  minVersion: 'version',
  maxVersion: 'version',
  updatesUntil: 'buildDate',
  machine: 'machine',
};

export function report(result: VerifyResult, context: Context, isToday: boolean): HTMLElement[] {
  const { status, license, daysLeft = null } = result;
  const tone =
    status === 'valid'
      ? 'good'
      : ['grace', 'unchecked-term', 'not-activated', 'check-in-needed'].includes(status)
        ? 'caution'
        : 'bad';
  const message =
    status === 'unchecked-term'
      ? `It is in ${(daysLeft ?? 0) < 0 ? 'its grace period' : 'date'}. To check the marked terms too, fill in the customer's details above.`
      : result.message;
  const authenticity = license ? 'Signature: genuine' : 'No terms are shown, since none could be verified';
  const verdict = make(
    'div',
    `verdict ${tone}`,
    make('h2', '', HEADLINES[status]),
    make('p', '', message),
    make('p', 'facts', `${authenticity} · Status: `, make('code', '', status)),
  );
  if (!license) return [verdict];

  const terms = termRows(license, daysLeft).flatMap(({ term, label, value }) => {
    const needed = term && NEEDS[term];
    const note = needed && context[needed] === undefined ? [' ', make('span', 'unchecked', 'not checked here')] : [];
    return [make('dt', '', label), make('dd', '', make('bdi', '', value), ...note)];
  });
  const steps = timelineSteps(license, context.now, isToday ? 'Today' : 'Checked for', context.dateOrder).map(
    ({ label, day, className }) => make('li', className, make('b', '', label), make('span', '', day)),
  );
  return [
    verdict,
    make('h3', '', 'Timeline (UTC)'),
    make('ol', 'timeline', ...steps),
    make('h3', '', 'Signed terms'),
    make('dl', '', ...terms),
  ];
}
