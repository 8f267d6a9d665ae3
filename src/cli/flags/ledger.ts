import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode, fail } from '../../format/errors.js';
import { actingAs } from '../../issuer/ledger/actors.js';
import { ledgerOn, openLedger } from '../../issuer/ledger/ledger.js';
import { isOnPostgres, ledgerLocation, ledgerName } from '../../issuer/ledger/location.js';
import { ledgerExists, openStore } from '../../issuer/ledger/open.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { DEFAULT_TIMEOUT } from '../../issuer/ledger/waiting.js';
import type { Values } from '../command.js';
import { say, warn } from '../terminal.js';
import { refuseFlags } from '../usage.js';
import { withVariables } from '../variables.js';

export const LEDGER = {
  ledger: { help: 'Ledger file or postgres:// URL (default: LICSIGN_LEDGER, then ./licenses.db)' },
} as const;

export const OPTIONAL_LEDGER = {
  ...LEDGER,
  noLedger: { kind: 'switch', help: 'Record nothing' },
} as const;

export const EXISTING_LEDGER = {
  existingLedger: { kind: 'switch', help: 'Stop if the ledger is missing, instead of making a new one' },
} as const;

type Job<L> = (ledger: L) => Promise<number | void> | number | void;

async function using(ledger: Ledger, job: Job<Ledger>): Promise<number | void> {
  try {
    return await job(ledgerOn(actingAs(storeOf(ledger), { kind: 'cli' })));
  } finally {
    await ledger.promises.close();
  }
}

/** For commands that work on what was issued. A mistyped path is an error, not a new, empty ledger. */
export async function withLedger(args: Values<typeof LEDGER>, job: Job<Ledger>): Promise<number | void> {
  return using(await openLedger(args.ledger, { create: false, onWarning: warn }), job);
}

/** Null if it is missing or an empty file, and a new one may take its place. */
export async function findLedger(args: Values<typeof LEDGER & typeof EXISTING_LEDGER>): Promise<Ledger | null> {
  try {
    return await openLedger(args.ledger, { create: false, onWarning: warn });
  } catch (error) {
    if (errorCode(error) !== 'no-ledger') throw error;
  }
  if (!withVariables(args, EXISTING_LEDGER).existingLedger) return null;
  fail(
    'no-ledger',
    `There is no ledger at ${ledgerName(ledgerLocation(args.ledger))}, and a new one would hide a loss. Check that its volume or disk is there, or use \`licsign restore\` with a backup. To start with an empty one, run \`licsign init --ledger-only\`.`,
  );
}

/** For commands that issue: the ledger is made if need be, unless `--no-ledger` opts out. */
export async function withNewLedger(
  args: Values<typeof OPTIONAL_LEDGER & typeof EXISTING_LEDGER>,
  job: Job<Ledger | undefined>,
): Promise<number | void> {
  if (args.noLedger) {
    refuseFlags(args, ['ledger'], 'with --no-ledger');
    return job(undefined);
  }
  const found = await findLedger(args);
  if (found) return using(found, job);
  const location = ledgerLocation(args.ledger);
  const name = ledgerName(location);
  if (!isOnPostgres(location) && existsSync(location) && statSync(location).size === 0) {
    warn(`${name} is an empty file, and becomes a new ledger. If it once held records, use \`licsign restore\`.`);
  }
  // Running in the wrong folder would otherwise split a vendor's records unnoticed.
  const onCreated = (): void => say(`Created a new ledger at ${name}. If you have one already, name it with --ledger.`);
  const store = await openStore(location, { create: true, timeout: DEFAULT_TIMEOUT, onWarning: warn, onCreated });
  return using(ledgerOn(store), job);
}

/** For a dry run, which must not make one. */
export async function hasLedger(args: Values<typeof OPTIONAL_LEDGER>): Promise<boolean> {
  return !args.noLedger && ledgerExists(ledgerLocation(args.ledger));
}

/** For a dry run of a command that would make the ledger: an empty one that is not kept. */
export async function withScratchLedger(job: Job<Ledger>): Promise<number | void> {
  const folder = mkdtempSync(join(tmpdir(), 'licsign-dry-run-'));
  try {
    return await using(await openLedger(join(folder, 'licenses.db')), job);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
