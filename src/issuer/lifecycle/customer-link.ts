import { fail } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import { DEFAULT_VALIDITY, notedPublicUrl, putLink } from '../ledger/links.js';
import { storeOf } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import { checkPublicUrl } from '../terms/public-url.js';

export interface LinkOptions {
  ledger: Ledger;
  /** The service's address. The default is the one that it last ran with. */
  publicUrl?: string | undefined;
  /** In milliseconds. The default is 7 days. */
  validFor?: number | undefined;
}

/** A link to the customer's page for one license. Replacing the activation key ends it. */
export async function customerLink(
  number: string,
  { ledger, publicUrl, validFor = DEFAULT_VALIDITY }: LinkOptions,
): Promise<string> {
  const store = storeOf(ledger);
  if (!(validFor > 0 && validFor <= 3650 * DAY))
    fail('invalid-option', 'A link must be valid for more than no time, and for ten years at most.');
  return store.write(function* () {
    const base =
      publicUrl ??
      (yield* notedPublicUrl()) ??
      fail('invalid-option', "The service's address is not known. Give it with --public-url.");
    return yield* putLink(number, checkPublicUrl(base), validFor);
  });
}
