import { LicsignError } from '../../format/errors.js';

export const TOPICS = ['key', 'ledger', 'plans', 'vendor', 'shops', 'mail', 'address', 'backups', 'settings'] as const;

export interface Verdict {
  /** With a `failure`, a sale would fail. */
  level: 'ok' | 'warning' | 'failure';
  /** What was found and, unless all is well, how to mend it. */
  message: string;
}

export interface Finding extends Verdict {
  topic: (typeof TOPICS)[number];
}

export const ok = (message: string): Verdict => ({ level: 'ok', message });
export const warning = (message: string): Verdict => ({ level: 'warning', message });
export const failure = (message: string): Verdict => ({ level: 'failure', message });

export type Check = Iterable<Verdict> | AsyncIterable<Verdict>;

/** An error that a check throws is a failure: licsign's errors name their own mend. */
export async function findingsOf(topic: Finding['topic'], check: Check): Promise<Finding[]> {
  const verdicts: Verdict[] = [];
  try {
    for await (const verdict of check) verdicts.push(verdict);
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    verdicts.push(failure(error.message));
  }
  return verdicts.map((verdict) => ({ topic, ...verdict }));
}
