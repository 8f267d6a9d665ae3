// Every flag of every command. Values stay text, so 007 stays 007.

export interface Flag {
  /** On the command line, where it is not the key in kebab case. */
  name?: string;
  /** Text unless said otherwise. A list is a flag that may be repeated. */
  kind?: 'switch' | 'list';
  choices?: readonly string[];
  help: string;
}

export const FLAGS = {
  privateKey: { name: 'key', help: 'Private key file (default: LICSIGN_PRIVATE_KEY, then keys/private.pem)' },
  publicKeys: {
    name: 'key',
    kind: 'list',
    help: 'Public key or certificate; repeat for several (default: keys/public.pem)',
  },
  optionalKeys: { name: 'key', kind: 'list', help: 'Public key or certificate to verify with' },
  anyKey: { name: 'key', help: 'Key file (default: the one in keys/)' },
  passphraseFile: { help: 'File that holds the passphrase (default: LICSIGN_PASSPHRASE, then a prompt)' },
  newPassphraseFile: { help: 'File that holds the new passphrase (default: LICSIGN_NEW_PASSPHRASE, then a prompt)' },
  noPassphrase: { kind: 'switch', help: 'Leave the private key unencrypted' },
  signerCommand: { help: 'Shell command that signs standard input, in place of --key' },
  publicKey: { help: 'Public key that goes with --signer-command' },
  allowWeakKey: { kind: 'switch', help: 'Accept an RSA key under 2048 bits' },
  keyAlgorithm: { name: 'algorithm', choices: ['rsa', 'ecdsa'], help: 'Kind of key (default: rsa)' },
  bits: { help: 'RSA size: 2048, 3072 or 4096 (default: 3072)' },
  keyFormat: {
    name: 'format',
    choices: ['pem', 'xml', 'x509', 'pkcs12'],
    help: 'xml is <RSAKeyValue>; x509 is a self-signed certificate (default: pem)',
  },
  private: { kind: 'switch', help: 'Export the private key, not the public one' },
  subject: { help: "The certificate's common name" },

  out: { help: 'File to write (default: standard output)' },
  outFolder: { name: 'out', help: 'Folder to write to' },
  keyFolder: { name: 'out', help: 'Folder to write to (default: keys)' },
  outEither: { name: 'out', help: 'File to write (default: standard output); with --from, a folder' },
  outKey: { name: 'out', help: 'File to write (default: replace the key file)' },
  force: { kind: 'switch', help: 'Replace files that exist' },
  format: { choices: ['xmldsig', 'simple'], help: 'Signature format (default: xmldsig, or the one the license has)' },
  armor: { kind: 'switch', help: 'Write the text form, for mail and environment variables' },
  json: { kind: 'switch', help: 'Print one JSON object a line' },
  dateOrder: { choices: ['dmy', 'mdy'], help: 'How to read a date such as 03/04/2030' },
  encoding: { help: 'Code page of an input that is not Unicode, such as windows-1251' },
  allowField: { kind: 'list', help: 'An element that looks like a mistyped term and is your own data' },

  number: { help: 'License number (default: generated)' },
  expiry: { help: 'Last valid day, an instant, or never' },
  days: { help: 'Expire this many days after --start or today' },
  extraDays: { name: 'days', help: 'Add this many days to the expiry, or to today if it has passed' },
  product: { help: 'Product name' },
  licensee: { help: "Customer's name" },
  email: { help: "Customer's email address" },
  edition: { help: 'Edition, such as Pro' },
  start: { help: 'First valid day or instant' },
  graceDays: { help: 'Days the app still runs, with a warning, after expiry' },
  updatesUntil: { help: 'Covers builds made up to this date' },
  minVersion: { help: 'Lowest app version covered' },
  maxVersion: { help: 'Highest app version covered; 3 covers every 3.x' },
  feature: { kind: 'list', help: 'NAME or NAME=VALUE; repeat for more' },
  field: { kind: 'list', help: 'Your own data, as NAME=VALUE; repeat for more' },
  seats: { help: 'Machines that may be activated' },
  machine: { help: "A machine's fingerprint, or the app's own id for it" },
  user: { kind: 'list', help: 'A named user; repeat for more' },
  users: { help: 'CSV file of users: name, and optionally password' },
  remove: { kind: 'list', help: 'Drop a term, feature:NAME, field:NAME or user:NAME' },

  ledger: { help: 'Ledger file (default: LICSIGN_LEDGER, then ./licenses.db)' },
  noLedger: { kind: 'switch', help: 'Record nothing' },
  from: { help: 'CSV, TSV or JSON Lines file with a license a row' },
  map: { kind: 'list', help: 'SOURCE=TARGET: where a column or an old value goes' },
  dryRun: { kind: 'switch', help: 'Check everything, sign nothing' },
  oldKey: { help: 'Public key of the old licenses' },
  fallbackExpiry: { name: 'expiry', help: 'Expiry for licenses that have none' },
  expiring: { help: 'Only licenses that expire within this many days' },
  search: { help: 'Only licenses with this text in the number, product, licensee, email, edition or a field' },
  limit: { help: 'At most this many (default: 100 in a table, all in JSON and CSV)' },
  csv: { kind: 'switch', help: 'Print CSV' },
  history: { kind: 'switch', help: 'Print what happened to the license, not its file' },
  reason: { help: 'Why; kept in the ledger only' },
  undo: { kind: 'switch', help: 'Take a revocation back' },

  at: { help: 'Check as of this date or instant (default: now)' },
  appVersion: { help: "The app's version" },
  buildDate: { help: 'When the app was built' },
  revocations: { help: 'Signed revocation list' },
  warnDays: { help: 'Also fail licenses that expire within this many days' },
  manifest: { help: 'Check the expected statuses in this manifest' },
  junit: { help: 'Also write a JUnit report to this file' },
  signedBytes: { kind: 'switch', help: 'Print only the bytes that the signature covers' },
  id: { help: "Use this id in place of the machine's properties" },

  file: { help: "Hash this file's bytes" },
  lic: { help: "Hash the bytes that this license's signature covers" },
  hashAlgorithm: {
    name: 'algorithm',
    choices: ['md5', 'sha1', 'sha256', 'sha384', 'sha512'],
    help: 'Hash (default: sha256)',
  },
  textEncoding: {
    name: 'encoding',
    choices: ['utf8', 'utf16le', 'ascii'],
    help: 'How text becomes bytes (default: utf8)',
  },
  output: { choices: ['hex', 'HEX', 'base64', 'dashed'], help: 'How to print the digest (default: hex)' },
  hmacKeyFile: { help: "Compute an HMAC with this file's bytes as the key" },
} as const satisfies Record<string, Flag>;

export type FlagKey = keyof typeof FLAGS;

type ValueOf<F> = F extends { kind: 'switch' }
  ? boolean
  : F extends { kind: 'list' }
    ? string[]
    : F extends { choices: readonly (infer Choice)[] }
      ? Choice
      : string;

/** What a command is run with: its flags, and the words that are not flags. */
export type Arguments = { [Key in FlagKey]?: ValueOf<(typeof FLAGS)[Key]> } & { operands: string[] };

export function flagName(key: FlagKey): string {
  return (FLAGS[key] as Flag).name ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export const CHECK: FlagKey[] = [
  'at',
  'product',
  'appVersion',
  'buildDate',
  'machine',
  'revocations',
  'dateOrder',
  'allowWeakKey',
];
