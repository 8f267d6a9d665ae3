import type { License } from './license.js';

export function isTrialEdition(edition: string): boolean {
  return /\b(trial|eval|demo)/i.test(edition);
}

/** The field `trial` decides where it is "true" or "false". Otherwise the edition does. */
export function isTrial({ edition = '', fields }: Pick<License, 'edition' | 'fields'>): boolean {
  return fields.trial === 'true' || (fields.trial !== 'false' && isTrialEdition(edition));
}
