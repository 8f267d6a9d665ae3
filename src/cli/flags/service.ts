// The flags of `serve`, which `doctor` takes too. Each has a variable.
import { quote } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import { backupsIn } from '../../issuer/ledger/backup-folder.js';
import type { BackupSchedule } from '../../issuer/ledger/backup-folder.js';
import { checkPublicUrl } from '../../issuer/terms/public-url.js';
import type { Arguments, Values } from '../command.js';
import { countFlag, durationFlag, misuse, refuseFlags } from '../usage.js';
import { variable, withVariables } from '../variables.js';
import { publicKeysIn, readPublicKeys, WEAK_KEY } from './keys.js';
import { EXISTING_LEDGER, LEDGER } from './ledger.js';
import { SIGNER_FLAGS } from './signing.js';
import { CONFIG } from './terms.js';

const LISTENING = {
  port: { help: 'Port to listen on; 0 picks a free one (default: PORT, then 8080)' },
  host: { help: 'Address to listen on (default: 127.0.0.1)' },
} as const;

const SERVING = {
  publicUrl: { help: 'The address at which customers reach the service' },
  trustProxy: { kind: 'switch', help: "Take the client's address from the proxy's X-Forwarded-For" },
  logLevel: {
    choices: ['debug', 'info', 'warn', 'error', 'silent'],
    help: 'debug logs every request (default: info)',
  },
} as const;

const BACKUPS = {
  backupTo: { help: 'Folder to write backups to, on a schedule' },
  backupEvery: { help: 'Time between them: a number and s, m, h or d (default: 6h)' },
  backupKeep: { help: 'How many of the newest to keep (default: 28)' },
} as const;

export const SERVICE_FLAGS = {
  'Service (every flag has a variable: --public-url is LICSIGN_PUBLIC_URL)': { ...LISTENING, ...CONFIG, ...SERVING },
  Ledger: { ...LEDGER, ...EXISTING_LEDGER, ...BACKUPS },
  'Signing key': {
    ...SIGNER_FLAGS,
    trustKey: { kind: 'list', help: 'Another public key of yours, whose licenses may check in too' },
  },
} as const;

type Given = Arguments<typeof SERVICE_FLAGS>;

/** The flags and their variables, checked. */
export interface Setup extends Omit<Given, 'port' | 'host'> {
  port: number;
  host: string;
  trustKeys: string[];
  backups: BackupSchedule | undefined;
  /** In milliseconds. */
  signerTimeout: number;
}

/** Commands run one at a time, so one that hangs would stop all signing. */
const SIGNER_TIMEOUT = 15_000;

function portOf({ port }: Values<typeof LISTENING>): number {
  // Kubernetes sets LICSIGN_PORT to such an address in every pod beside a Service that is named licsign.
  const own = variable('LICSIGN_PORT')?.replace(/^tcp:\/\/.*/, '') || undefined;
  const [name, text] =
    Object.entries({ '--port': port, LICSIGN_PORT: own, PORT: variable('PORT') }).find(([, given]) => given) ?? [];
  if (text === undefined) return 8080;
  if (!/^\d+$/.test(text)) misuse(`${name} must be a whole number, not ${quote(text)}.`);
  return Number(text) <= 65_535 ? Number(text) : misuse(`${name} must be at most 65535.`);
}

function scheduleOf(args: Values<typeof BACKUPS>): BackupSchedule | undefined {
  if (args.backupTo === undefined) {
    refuseFlags(args, ['backupEvery', 'backupKeep'], 'without --backup-to');
    return undefined;
  }
  const [every, keep] = [durationFlag(args, 'backupEvery'), countFlag(args, 'backupKeep')];
  if (every === 0 || keep === 0) misuse('--backup-every and --backup-keep must be more than 0.');
  return { folder: args.backupTo, every: every ?? DAY / 4, keep: keep ?? 28 };
}

/** The plans, the ledger and the key have variables that every command reads, so those are left to their readers. */
export async function setupOf(given: Given): Promise<Setup> {
  const args = withVariables(given, { host: LISTENING.host, ...SERVING, ...EXISTING_LEDGER, ...BACKUPS, ...WEAK_KEY });
  const { host = '127.0.0.1', publicUrl, trustKey, allowWeakKey } = args;
  const backups = scheduleOf(args);
  return {
    ...args,
    host,
    port: portOf(given),
    publicUrl: publicUrl && checkPublicUrl(publicUrl),
    trustKeys: await (trustKey
      ? readPublicKeys(trustKey, allowWeakKey)
      : publicKeysIn('LICSIGN_TRUST_KEY', allowWeakKey)),
    backups,
    // Backups show that there was a ledger.
    existingLedger: args.existingLedger ?? (backups && backupsIn(backups.folder).length > 0),
    signerTimeout: SIGNER_TIMEOUT,
  };
}
