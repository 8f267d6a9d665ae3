// Apps prefer the version issued last, so only a new signature can give back the time that an older one had.
import type { License } from '../../format/terms/license.js';
import type { Warnings } from '../messages/warnings.js';
import { lastMoment } from '../terms/dates.js';
import { differences, wordingOf } from '../terms/wording.js';

const FLAGS = { expiry: '--expiry', updatesUntil: '--updates-until' };

/** Warns when the version in force ends before the one that it beats, as when an order is issued again after a restore. */
export function warnOfLostTime(inForce: License, beaten: License, { onWarning }: Warnings): void {
  const lost = (['expiry', 'updatesUntil'] as const).flatMap((name) => {
    const kept = inForce[name];
    const longer = beaten[name];
    return kept && longer && lastMoment(longer) > lastMoment(kept) ? [{ name, kept, longer }] : [];
  });
  if (!lost.length) return;
  const { number } = inForce;
  const dates = lost.map(({ name, kept, longer }) => `${name} ${kept} in place of ${longer}`).join(' and ');
  const named = ['issued', ...lost.map(({ name }) => name)];
  const others = differences(wordingOf(inForce), wordingOf(beaten)).filter((name) => !named.includes(name));
  const alsoDiffer = others.length ? ` They also differ in ${others.join(', ')}.` : '';
  // The command is there to be pasted into a shell.
  const operand = /^\w[\w.-]*$/.test(number) ? number : 'NUMBER';
  const flags = lost.map(({ name, longer }) => `${FLAGS[name]} ${longer}`).join(' ');
  onWarning?.(
    `The newer version of license ${number} is in force, with ${dates}.${alsoDiffer} Unless you meant to shorten it, run \`licsign renew ${operand} ${flags} --out FILE\` and send the customer that file.`,
  );
}
