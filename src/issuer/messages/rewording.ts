import { LicsignError, reword } from '../../format/errors.js';

/** The verifier advises end users to get the original again. A vendor needs the cause alone. */
export function causeOf(error: LicsignError): string {
  return typeof error.cause === 'string' ? error.cause : error.message;
}

/** Runs verifier code on a vendor's own input, rewording what it refuses. */
export function asVendorInput<T>(lead: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof LicsignError) || typeof error.cause !== 'string') throw error;
    reword(error, `${lead}: ${error.cause}. Correct the file and try again.`);
  }
}

/** Puts the name of the file or row in front of a message. */
export async function naming<T>(subject: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof LicsignError) reword(error, `${subject}: ${error.message}`);
    throw error;
  }
}
