import type { ServiceCode } from './service-codes.js';

/** Why a file gave no terms. The verifier returns these as statuses. */
export const FILE_FAULTS = [
  'bad-signature',
  'unknown-key',
  'unsigned',
  'malformed',
  'ambiguous-date',
  'unsupported',
  'encrypted',
  'too-large',
] as const;

export type FileFault = (typeof FILE_FAULTS)[number];

export function isFileFault(code: string): code is FileFault {
  return FILE_FAULTS.some((fault) => fault === code);
}

type OptionCode = 'invalid-option' | 'bad-revocations' | 'no-crypto' | 'no-machine-id' | 'usage';
type InputCode =
  | 'invalid-terms'
  | 'bad-encoding'
  | 'invalid-table'
  | 'invalid-rows'
  | 'bad-manifest'
  | 'not-authentic'
  | 'not-encrypted';
type KeyCode =
  'bad-key' | 'private-key' | 'public-key' | 'weak-key' | 'passphrase-needed' | 'wrong-passphrase' | 'signer-failed';
type LedgerCode =
  | 'conflict'
  | 'unknown-number'
  | 'revoked'
  | 'no-seats'
  | 'seats-taken'
  | 'not-activated'
  | 'no-ledger'
  | 'ledger-failed'
  | 'ledger-busy'
  | 'forgotten';
type DiskCode = 'exists' | 'read-failed' | 'write-failed';

/** Every `code` that this version raises. None is ever withdrawn. */
export type ErrorCode =
  | FileFault
  | OptionCode
  | InputCode
  | KeyCode
  | LedgerCode
  | DiskCode
  | ServiceCode
  | 'bad-config'
  | 'bad-webhook'
  | 'bad-link'
  | 'read-only'
  | 'shop-failed'
  | 'mail-failed'
  | 'sale-failed';
