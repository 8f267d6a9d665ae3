import { randomBytes } from 'node:crypto';
import { deriveKey } from '../../format/pbkdf2.js';
import { formatDay, parseDate } from '../../format/terms/dates.js';
import { SCALAR_TERMS } from '../../format/terms/license.js';
import type { License } from '../../format/terms/license.js';
import { passwordMatches } from '../../format/terms/password.js';
import { endOf } from '../../format/terms/period.js';
import { emptyRecord } from '../../format/xml/tree.js';
import { ITERATIONS } from '../encryption/passphrase.js';
import type { Warnings } from '../messages/warnings.js';
import { userName } from './check.js';
import { dayAfter, issuedNow } from './dates.js';
import type { Draft, Scalars, User, Wording } from './types.js';

export function wordingOf(license: License): Wording {
  const scalars: Scalars = {};
  for (const name of SCALAR_TERMS) if (license[name] !== undefined) scalars[name] = String(license[name]);
  return { scalars, features: license.features, fields: license.fields, users: license.users };
}

/** The names of the terms that differ. The order of features, fields and users does not count. */
export function differences(left: Wording, right: Wording): string[] {
  const differing = (part: keyof Wording): string[] => {
    const ours: Partial<Record<string, string>> = left[part];
    const theirs: Partial<Record<string, string>> = right[part];
    const names = new Set([...Object.keys(ours), ...Object.keys(theirs)]);
    return [...names].filter((name) => ours[name] !== theirs[name]);
  };
  return [
    ...differing('scalars'),
    ...(['features', 'fields', 'users'] as const).filter((part) => differing(part).length),
  ];
}

export function mergeRecords(...records: Record<string, string>[]): Record<string, string> {
  return Object.assign(emptyRecord(), ...records) as Record<string, string>;
}

// One user is often listed in every license of a bulk job, and hashing is slow on purpose.
const work = new WeakMap<User, Map<string, Promise<string>>>();

async function hashPassword(password: string, earlier: string): Promise<string> {
  if (earlier && (await passwordMatches(earlier, password))) return earlier;
  const salt = randomBytes(16);
  const hash = Buffer.from(await deriveKey(password, salt, ITERATIONS));
  return `pbkdf2-sha256$${ITERATIONS}$${salt.toString('base64')}$${hash.toString('base64')}`;
}

function hashOnce(user: User, earlier: string = ''): Promise<string> {
  const hashes = work.get(user) ?? new Map<string, Promise<string>>();
  const key = JSON.stringify([user.password, earlier]);
  const hash = hashes.get(key) ?? hashPassword(user.password!, earlier);
  work.set(user, hashes.set(key, hash));
  return hash;
}

/**
 * Settles what a draft leaves open. With `earlier`, it is settled as it was for that license: on its day of
 * issue and with its salts. So a request that is made again gives the very same wording.
 */
export async function settle(draft: Draft, earlier?: Wording): Promise<Wording> {
  const issued = draft.scalars.issued ?? earlier?.scalars.issued ?? issuedNow();
  const scalars: Scalars = { ...draft.scalars, issued };
  if (earlier && draft.emailIsGuessed) {
    delete scalars.email;
    if (earlier.scalars.email !== undefined) scalars.email = earlier.scalars.email;
  }
  if (draft.days !== undefined) scalars.expiry = dayAfter(parseDate(scalars.start ?? issued), draft.days);
  const users = mergeRecords(draft.users);
  await Promise.all(
    draft.passwords.map(async (user) => {
      users[userName(user)] = await hashOnce(user, earlier?.users[userName(user)]);
    }),
  );
  return { scalars, features: draft.features, fields: draft.fields, users };
}

/** Whether the license is what the draft asks for. */
export async function fulfils(license: License, draft: Draft): Promise<boolean> {
  const wording = wordingOf(license);
  return differences(await settle(draft, wording), wording).length === 0;
}

export function hasExpired(license: License): boolean {
  return endOf(license) < Date.now();
}

export function warnIfExpired(license: License, { onWarning }: Warnings): void {
  if (hasExpired(license))
    onWarning?.(`License ${license.number} has already expired, on ${formatDay(endOf(license))}.`);
}
