// Where a ledger is: an absolute path, or a postgres:// URL. A URL may hold a password, so messages use `ledgerName`.
import { resolve } from 'node:path';
import { fail } from '../../format/errors.js';
import { toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { readUrl } from './postgres/url.js';

/** Taken for a path, a mistyped URL would become a new, empty ledger with the password in its name. */
const NO_PATH = /^(?!file:).*\w\w:\/\/|^\W*postgres\w*:|(^|[\s;])(password|pwd|dbname|database|user)\s*=/i;

function textOf(given: PathOrUrl): string {
  // What is neither is refused by `toPath`.
  return typeof given === 'string' ? given.trim() : String((given as { href?: string } | null)?.href);
}

export function isOnPostgres(location: string): boolean {
  return /^postgres(ql)?:\/\//i.test(location);
}

export function ledgerLocation(given: PathOrUrl = process.env.LICSIGN_LEDGER || 'licenses.db'): string {
  const text = textOf(given);
  if (isOnPostgres(text)) return text;
  if (text === ':memory:') fail('invalid-option', 'A ledger is a file. To record nothing, use no ledger.');
  if (NO_PATH.test(text))
    fail(
      'invalid-option',
      "The ledger must be a file's path, or a URL that starts with postgres:// and has no quotes.",
    );
  return resolve(toPath(given, 'The ledger'));
}

export function backupPath(given: PathOrUrl): string {
  if (NO_PATH.test(textOf(given)))
    fail('invalid-option', 'A backup is a file. Name a database as the ledger, with --ledger.');
  return resolve(toPath(given, 'The backup'));
}

export function ledgerName(location: string): string {
  return isOnPostgres(location) ? readUrl(location).name : location;
}
