import type { License } from '../format/terms/license.js';
import { passwordMatches } from '../format/terms/password.js';

/**
 * Whether the license lists this user and, if the user has a password, whether this is it.
 * Pass the `license` of a valid result. A license without users lists nobody.
 */
export async function verifyUser(license: Pick<License, 'users'>, name: string, password?: string): Promise<boolean> {
  const wanted = typeof name === 'string' ? name.normalize('NFC') : undefined;
  let own: string | undefined;
  let standIn = '';
  for (const [listed, hash] of Object.entries(license.users)) {
    if (listed.normalize('NFC') === wanted) own = hash;
    standIn ||= hash;
  }
  // An unknown name is checked against another user's hash, so that it takes as long as a known one.
  const given = typeof password === 'string';
  const matches = await passwordMatches(own || standIn, given ? password : '');
  if (own === undefined) return false;
  return own === '' || (given && matches);
}
