import { CHECK } from './flags.js';
import type { Arguments, FlagKey } from './flags.js';

/** Gives the exit status, or nothing for 0. */
export type Run = (args: Arguments) => Promise<number | void> | number | void;

export interface Command {
  name: string;
  /** As usage shows them: `FILE`, `[TEXT]` or `FILE...`. */
  operands?: string;
  summary: string;
  flags: FlagKey[];
  example: string;
  /** Only the command that runs is loaded. */
  load(): Promise<Run>;
}

const SIGNER: FlagKey[] = ['privateKey', 'passphraseFile', 'signerCommand', 'publicKey', 'allowWeakKey'];
const FORM: FlagKey[] = ['force', 'format', 'armor'];
const TERMS: FlagKey[] = [
  'expiry',
  'product',
  'licensee',
  'email',
  'edition',
  'start',
  'graceDays',
  'updatesUntil',
  'minVersion',
  'maxVersion',
  'feature',
  'field',
  'seats',
  'machine',
  'user',
  'users',
  'dateOrder',
  'encoding',
];

export const COMMANDS: Command[] = [
  {
    name: 'keygen',
    summary: 'Make a key pair',
    flags: ['keyFolder', 'keyAlgorithm', 'bits', 'passphraseFile', 'noPassphrase', 'force'],
    example: '--out keys',
    load: async () => (await import('./commands/keys.js')).keygen,
  },
  {
    name: 'sign',
    operands: 'FILE',
    summary: 'Sign the <lic> of an XML file',
    flags: ['out', ...FORM, 'dateOrder', 'encoding', 'allowField', ...SIGNER],
    example: 'terms.xml --out license.xml',
    load: async () => (await import('./commands/sign.js')).sign,
  },
  {
    name: 'issue',
    summary: 'Issue a license from flags, or many from an order export',
    flags: ['number', 'days', ...TERMS, 'outEither', ...FORM, 'from', 'map', 'dryRun', 'ledger', 'noLedger', ...SIGNER],
    example: '--product Atlas --days 365 --feature export --out license.xml',
    load: async () => (await import('./commands/issue.js')).issue,
  },
  {
    name: 'verify',
    operands: '[FILE...]',
    summary: 'Check licenses; exit 1 if one is refused',
    flags: ['publicKeys', ...CHECK, 'json', 'warnDays', 'manifest', 'junit', 'force'],
    example: 'license.xml --key keys/public.pem --product Atlas',
    load: async () => (await import('./commands/verify.js')).verify,
  },
  {
    name: 'inspect',
    operands: 'FILE',
    summary: "Show a license's terms",
    flags: ['optionalKeys', ...CHECK, 'json', 'signedBytes'],
    example: 'license.xml --key keys/public.pem',
    load: async () => (await import('./commands/inspect.js')).inspect,
  },
  {
    name: 'list',
    summary: 'List the licenses in the ledger',
    flags: ['product', 'expiring', 'search', 'limit', 'json', 'csv', 'ledger'],
    example: '--expiring 30 --csv',
    load: async () => (await import('./commands/list.js')).list,
  },
  {
    name: 'get',
    operands: 'NUMBER',
    summary: 'Get a license, or its history, from the ledger',
    flags: ['out', 'force', 'armor', 'history', 'json', 'ledger'],
    example: '1001 --out license.xml',
    load: async () => (await import('./commands/records.js')).get,
  },
  {
    name: 'renew',
    operands: 'NUMBER',
    summary: 'Sign a license anew with a later expiry or other terms',
    flags: ['extraDays', ...TERMS, 'remove', 'out', ...FORM, 'ledger', ...SIGNER],
    example: '1001 --days 365 --out renewed.xml',
    load: async () => (await import('./commands/lifecycle.js')).renew,
  },
  {
    name: 'reissue',
    summary: "Sign the ledger's licenses with a new key",
    flags: ['outFolder', 'product', ...FORM, 'ledger', ...SIGNER],
    example: '--key new-keys/private.pem --out reissued',
    load: async () => (await import('./commands/lifecycle.js')).reissue,
  },
  {
    name: 'revoke',
    operands: 'NUMBER',
    summary: 'Mark a license as revoked in the ledger',
    flags: ['reason', 'undo', 'ledger'],
    example: '1001 --reason refunded',
    load: async () => (await import('./commands/records.js')).revoke,
  },
  {
    name: 'revocations',
    summary: 'Write the signed list of revoked numbers',
    flags: ['out', 'force', 'ledger', ...SIGNER],
    example: '--out revocations.xml',
    load: async () => (await import('./commands/lifecycle.js')).revocations,
  },
  {
    name: 'activate',
    operands: 'NUMBER',
    summary: 'Take a seat and write a copy bound to a machine',
    flags: ['machine', 'out', ...FORM, 'ledger', ...SIGNER],
    example: '1001 --machine FINGERPRINT --out activated.xml',
    load: async () => (await import('./commands/lifecycle.js')).activate,
  },
  {
    name: 'deactivate',
    operands: 'NUMBER',
    summary: "Free a machine's seat",
    flags: ['machine', 'ledger'],
    example: '1001 --machine FINGERPRINT',
    load: async () => (await import('./commands/records.js')).deactivate,
  },
  {
    name: 'fingerprint',
    summary: "Print this machine's fingerprint",
    flags: ['product', 'id'],
    example: '--product Atlas',
    load: async () => (await import('./commands/support.js')).fingerprint,
  },
  {
    name: 'key show',
    summary: "Show a key's id and size",
    flags: ['anyKey', 'passphraseFile', 'json'],
    example: '--key keys/public.pem',
    load: async () => (await import('./commands/keys.js')).show,
  },
  {
    name: 'key export',
    summary: 'Write a key in another format',
    flags: [
      'anyKey',
      'keyFormat',
      'private',
      'subject',
      'out',
      'force',
      'passphraseFile',
      'newPassphraseFile',
      'noPassphrase',
    ],
    example: '--format xml --out public.xml',
    load: async () => (await import('./commands/keys.js')).exportKey,
  },
  {
    name: 'key passphrase',
    summary: "Change a private key's passphrase",
    flags: ['anyKey', 'passphraseFile', 'newPassphraseFile', 'noPassphrase', 'outKey', 'force'],
    example: '--key keys/private.pem',
    load: async () => (await import('./commands/keys.js')).changePassphrase,
  },
  {
    name: 'import',
    operands: 'FILE...',
    summary: "Check other tools' licenses and issue them as ours",
    flags: [
      'oldKey',
      'outFolder',
      'map',
      'fallbackExpiry',
      'product',
      'dateOrder',
      'dryRun',
      'json',
      ...FORM,
      'ledger',
      'noLedger',
      ...SIGNER,
    ],
    example: 'old/*.xml --old-key old-public.xml --out imported',
    load: async () => (await import('./commands/import.js')).importFiles,
  },
  {
    name: 'encrypt',
    operands: 'FILE',
    summary: 'Protect a file with a passphrase',
    flags: ['out', 'force', 'passphraseFile'],
    example: 'license.xml --out secret.xml',
    load: async () => (await import('./commands/encryption.js')).encrypt,
  },
  {
    name: 'decrypt',
    operands: 'FILE',
    summary: 'Open an encrypted file',
    flags: ['out', 'force', 'passphraseFile'],
    example: 'secret.xml --out license.xml',
    load: async () => (await import('./commands/encryption.js')).decrypt,
  },
  {
    name: 'hash',
    operands: '[TEXT]',
    summary: 'Digest text, a file or the signed bytes of a license',
    flags: ['file', 'lic', 'hashAlgorithm', 'textEncoding', 'output', 'hmacKeyFile'],
    example: 'test --algorithm sha512 --encoding utf16le --output dashed',
    load: async () => (await import('./commands/hash.js')).hash,
  },
  {
    name: 'fixtures',
    summary: "Write a license for each status, to test an app's handling",
    flags: ['outFolder', 'product', 'force'],
    example: '--out test/licenses --product Atlas',
    load: async () => (await import('./commands/support.js')).fixtures,
  },
  {
    name: 'page',
    summary: 'Write a web page that checks licenses offline',
    flags: ['publicKeys', 'out', 'force', 'product', 'revocations', 'dateOrder', 'allowWeakKey'],
    example: '--key keys/public.pem --out check.html',
    load: async () => (await import('./commands/support.js')).page,
  },
];
