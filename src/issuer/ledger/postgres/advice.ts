// What PostgreSQL's failures mean for a vendor. None is passed on as a `cause`: `pg` hangs rows and its client on them.
import { errorCode, LicsignError } from '../../../format/errors.js';
import { UNBOUND } from './tls.js';

export const STANDBY = 'STANDBY';
export const SILENT = 'SILENT';
export const NOT_UTF8 = 'NOT_UTF8';

const LOCKED = 'is locked by another process';
const AWAY = 'the server cannot be reached. Check that it runs, and the host and port';
const UNTRUSTED = "the server's certificate is not trusted. Name its authority's file with sslrootcert";
const OWN = "Let the URL's user own the database, or the schema licsign in it, and any tables that are in that schema";
const GONE = 'its tables are gone. Drop what is left of the schema licsign, and use `licsign restore` with a backup';

/** After these, nothing has changed and another try may well succeed. */
const PASSING: Record<string, string> = {
  '55P03': LOCKED,
  '40P01': LOCKED,
  '40001': LOCKED,
  '53300': 'has no connection to spare',
  '57P03': 'is on a server that is starting or stopping',
};

const CAUSES: Record<string, string> = {
  ECONNREFUSED: AWAY,
  EHOSTUNREACH: AWAY,
  ENETUNREACH: AWAY,
  ETIMEDOUT: AWAY,
  ENOENT: AWAY,
  ENOTFOUND: 'its host is not known. Check the name',
  EAI_AGAIN: 'its host could not be looked up. Check the name and the network',
  [SILENT]: 'the server did not answer in time. Check that it runs, and the network',
  [STANDBY]: 'the server is a standby, which cannot record. Name the primary, or promote this one',
  [NOT_UTF8]: "the database's encoding is not UTF8, and would lose names. Create one with ENCODING 'UTF8'",
  [UNBOUND]: 'the server offers no channel binding, which the URL requires. It needs TLS and a SCRAM password',
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  ERR_TLS_CERT_ALTNAME_INVALID: "the server's certificate is for another host. Use the name that is in it",
  '25006': 'the database is read-only. Check its settings, and that its disk has room',
  '28P01': 'the user or the password is wrong. Correct the URL',
  '3D000': 'there is no such database. Create it, or correct the URL',
  '3F000': GONE,
  '42P01': GONE,
  '42P07': 'another program has tables in the schema licsign. Name another database',
  '53100': "the server's disk is full. Free some space and try again; nothing recorded earlier is lost",
  '57014': 'a query ran out of time or was cancelled. Try again',
};

/** `pg` gives its own failures no code. */
const WITHOUT_CODE: [RegExp, string][] = [
  [/does not support SSL/, 'the server offers no TLS, which the URL requires. Switch it on there'],
  [/password must be a/, 'the server asks for a password. Add it to the URL, or set PGPASSWORD'],
  [/connection timeout/, AWAY],
];

/** The server ended the session, or the network did. */
export function isLoss(error: unknown): boolean {
  if (error instanceof LicsignError) return false;
  const code = errorCode(error);
  return code === undefined || /^(E[A-Z_]+|08...|57P0[125]|25P03)$/.test(code);
}

/** Whether the same server may take a connection with TLS in place of one without, or the other way round. */
export function wantsOtherTls(error: unknown): boolean {
  return errorCode(error) === '28000' || /does not support SSL|SSL required/.test((error as Error).message);
}

export function busy(name: string, state: string = LOCKED): LicsignError {
  return new LicsignError('ledger-busy', `The ledger ${name} ${state}. Nothing was lost: try again in a moment.`);
}

export function inDoubt(name: string): LicsignError {
  return new LicsignError(
    'ledger-failed',
    `The ledger ${name} did not confirm a change, which may or may not be recorded. Look it up before you repeat it.`,
  );
}

export function mayNotVacuum(name: string): LicsignError {
  return new LicsignError('ledger-failed', `This user may not vacuum the ledger ${name}. ${OWN}.`);
}

export function ledgerError(name: string, error: unknown): LicsignError {
  if (error instanceof LicsignError) return error;
  const { message } = error as Error;
  const code = errorCode(error) ?? '';
  if (PASSING[code]) return busy(name, PASSING[code]);
  if (code === '54000') {
    const advice = 'PostgreSQL can look up a number, product or id of at most 2,600 bytes. Use a shorter one';
    return new LicsignError(
      'invalid-option',
      `A value is too long for the ledger, and nothing was changed. ${advice}.`,
    );
  }
  const cause =
    CAUSES[code] ??
    WITHOUT_CODE.find(([pattern]) => pattern.test(message))?.[1] ??
    // The words for a bad value quote it, and it may be a customer's.
    (code.startsWith('22') ? `the server refused a value, with the code ${code}` : message);
  const advice = code === '42501' ? `. ${OWN}` : '';
  return new LicsignError('ledger-failed', `The ledger ${name} cannot be used: ${cause}${advice}.`);
}
