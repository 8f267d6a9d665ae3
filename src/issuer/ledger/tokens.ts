// The tokens of staff and of the vendor's programs, and who is signed in with them. Only hashes are kept.
import { fail, quote } from '../../format/errors.js';
import { digestOf, randomSecret } from './secrets.js';
import { all, clock, first, hold, run } from './steps.js';
import type { Steps } from './steps.js';

/** Whose token it is. LICSIGN_ADMIN_TOKEN has no name. */
export interface Holder {
  name: string | undefined;
  readOnly: boolean;
}

export interface Token extends Holder {
  name: string;
  /** In milliseconds. */
  createdAt: number;
}

interface TokenRow {
  name: string;
  read_only: number;
  created_at: number;
}

export const ADMIN: Holder = { name: undefined, readOnly: false };

/** Lets a scanner for leaked secrets know one. */
export const TOKEN_PREFIX = 'licsign_';

/** Without spaces, so that no name reads as "the customer" in a history. */
const NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@+-]{0,63}$/u;

const TOKENS = 'SELECT name, read_only, created_at FROM tokens';

function tokenIn({ name, read_only, created_at }: TokenRow): Token {
  return { name, readOnly: read_only === 1, createdAt: created_at };
}

export function* allTokens(): Steps<Token[]> {
  return (yield* all<TokenRow>(`${TOKENS} ORDER BY name`)).map(tokenIn);
}

export function* hasTokens(): Steps<boolean> {
  return (yield* first(`${TOKENS} LIMIT 1`)) !== undefined;
}

function* holderWith(digest: string): Steps<Holder | undefined> {
  const row = yield* first<TokenRow>(`${TOKENS} WHERE digest = ?`, digest);
  return row && tokenIn(row);
}

export function holderOf(token: string): Steps<Holder | undefined> {
  return holderWith(digestOf(token));
}

/** In any case, so that removing "Ann" cannot leave an "ann" behind. */
function* tokenNamed(name: string): Steps<Token | undefined> {
  const folded = (text: string): string => text.normalize().toLowerCase();
  yield* hold('tokens');
  return (yield* allTokens()).find((token) => folded(token.name) === folded(name));
}

/** Gives the token, which cannot be had again. */
export function* addToken(name: string, readOnly: boolean): Steps<string> {
  if (!NAME.test(name)) {
    fail(
      'invalid-option',
      `${quote(name)} cannot name a token. Use up to 64 letters, digits and . _ @ + -, as in ann or web-shop.`,
    );
  }
  const taken = yield* tokenNamed(name);
  if (taken) fail('exists', `There is a token named ${quote(taken.name)}. Remove it first, or choose another name.`);
  const token = TOKEN_PREFIX + randomSecret();
  const sql = 'INSERT INTO tokens (name, digest, read_only, created_at) VALUES (?, ?, ?, ?)';
  yield* run(sql, name, digestOf(token), Number(readOnly), Math.floor(yield* clock()));
  return token;
}

/** Its sign-ins end with it, since they name its hash. A later token of the same name has another. */
export function* removeToken(name: string): Steps<void> {
  const token = yield* tokenNamed(name);
  if (!token) fail('invalid-option', `There is no token named ${quote(name)}. See \`licsign token list\`.`);
  yield* run('DELETE FROM tokens WHERE name = ?', token.name);
}

export interface NewSession {
  secret: string;
  /** None for LICSIGN_ADMIN_TOKEN. */
  token: string | undefined;
  /** In milliseconds. */
  length: number;
}

export function* putSession({ secret, token, length }: NewSession): Steps<void> {
  const now = Math.floor(yield* clock());
  yield* run('DELETE FROM sessions WHERE expires_at <= ?', now);
  const sql = 'INSERT INTO sessions (digest, token, expires_at) VALUES (?, ?, ?)';
  yield* run(sql, digestOf(secret), token === undefined ? null : digestOf(token), now + length);
}

/** Undefined once the session has lapsed or was ended, or its token was removed. */
export function* holderOfSession(secret: string): Steps<Holder | undefined> {
  const sql = 'SELECT token FROM sessions WHERE digest = ? AND expires_at > ?';
  const session = yield* first<{ token: string | null }>(sql, digestOf(secret), yield* clock());
  if (!session) return undefined;
  return session.token === null ? ADMIN : yield* holderWith(session.token);
}

export function dropSession(secret: string): Steps<void> {
  return run('DELETE FROM sessions WHERE digest = ?', digestOf(secret));
}
