import { fileURLToPath } from 'node:url';
import { fail, quote } from '../../format/errors.js';

/** A path, or a `file:` URL as an object or as text. */
export type PathOrUrl = string | { readonly href: string };

/** Throws `invalid-option`, naming `option`, for what is neither. */
export function toPath(given: PathOrUrl, option: string): string {
  if (typeof given === 'string' && !/^file:\/\//i.test(given)) return given;
  try {
    return fileURLToPath(typeof given === 'string' ? given : given.href);
  } catch {
    fail('invalid-option', `${option} must be a path or a file: URL, not ${quote(given)}.`);
  }
}
