// What SQLite's failures mean for a vendor. Only damage is a reason to restore, since restoring loses newer records.
import { errorCode, fail, LicsignError } from '../../../format/errors.js';

const DAMAGED = 'it is damaged, or no ledger. Check the path, or use `licsign restore` with a backup';

const CAUSES: Record<string, string> = {
  SQLITE_FULL: 'the disk is full. Free some space and try again; nothing recorded earlier is lost',
  SQLITE_READONLY: 'it is read-only. Check the permissions of the file and its folder',
  SQLITE_READONLY_DBMOVED: 'it was moved or replaced while it was open. Open it again',
  SQLITE_PERM: 'permission was denied. Check the permissions of the file and its folder',
  SQLITE_CANTOPEN: 'it cannot be opened. Check the path, and the permissions of the file and its folder',
  SQLITE_IOERR: 'the disk failed to read or write. Check that it is connected and has room, then try again',
  SQLITE_NOMEM: 'memory ran out. Try again',
  SQLITE_CORRUPT: DAMAGED,
  SQLITE_NOTADB: DAMAGED,
};

/** `SQLITE_IOERR_WRITE` is a kind of `SQLITE_IOERR`. */
function primaryCode(error: unknown): string {
  return /^SQLITE_[A-Z]+/.exec(errorCode(error) ?? '')?.[0] ?? '';
}

export function ledgerError(path: string, error: unknown): never {
  if (error instanceof LicsignError) throw error;
  const code = primaryCode(error);
  if (code === 'SQLITE_BUSY') {
    fail(
      'ledger-busy',
      `The ledger ${path} is locked by another process. Nothing was lost: try again when that has finished.`,
    );
  }
  const cause = CAUSES[errorCode(error) ?? ''] ?? CAUSES[code] ?? (error as Error).message;
  fail('ledger-failed', `The ledger ${path} cannot be used: ${cause}.`, { cause: error });
}

export function refuseDamaged(path: string): never {
  ledgerError(path, { code: 'SQLITE_CORRUPT' });
}

export function isDamage(error: unknown): boolean {
  return error instanceof LicsignError && CAUSES[primaryCode(error.cause)] === DAMAGED;
}

export function refuseMissingDriver(error: unknown): never {
  const [cause] = (error as Error).message.split('\n');
  fail(
    'ledger-failed',
    `SQLite's native library for ${process.platform} on ${process.arch} did not load (${cause}). The ledger is untouched. ` +
      'Install licsign again on this machine, with its optional dependencies.',
  );
}
