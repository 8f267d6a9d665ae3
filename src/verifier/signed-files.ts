// Signed files for the vendor's tools, which want their contents and no verdict.
import { utf8 } from '#platform';
import type { Revocations } from '../format/revocation-list.js';
import type { Signed, SignedName } from '../format/signature/envelope.js';
import type { Input } from '../format/text.js';
import type { VerifyOptions } from './options.js';
import { authenticate } from './signature/authenticate.js';
import { runAsync } from './steps.js';
import { loadTrust } from './verify.js';

/** Throws an error whose code is the status that an app would refuse the file with. */
export async function signedElement(text: string, name: SignedName, options: VerifyOptions): Promise<Signed> {
  const { keys } = await runAsync(loadTrust(options));
  return runAsync(authenticate(text, { name, keys, bytesOf: utf8 }));
}

/** Throws `bad-revocations`. */
export async function signedList(list: Input, options: VerifyOptions): Promise<Revocations> {
  return (await runAsync(loadTrust({ ...options, revocations: list }))).revocations;
}
