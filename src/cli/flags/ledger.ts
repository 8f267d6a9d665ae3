import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ledgerPath } from '../../issuer/ledger/database.js';
import { openLedger } from '../../issuer/ledger/ledger.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import type { Values } from '../command.js';
import { say, warn } from '../terminal.js';
import { refuseFlags } from '../usage.js';

export const LEDGER = {
  ledger: { help: 'Ledger file (default: LICSIGN_LEDGER, then ./licenses.db)' },
} as const;

export const OPTIONAL_LEDGER = {
  ...LEDGER,
  noLedger: { kind: 'switch', help: 'Record nothing' },
} as const;

type Job<L> = (ledger: L) => Promise<number | void> | number | void;

async function using(ledger: Ledger, job: Job<Ledger>): Promise<number | void> {
  try {
    return await job(ledger);
  } finally {
    await ledger.promises.close();
  }
}

/** For commands that work on what was issued. A mistyped path is an error, not a new, empty ledger. */
export async function withLedger(args: Values<typeof LEDGER>, job: Job<Ledger>): Promise<number | void> {
  return using(await openLedger(args.ledger, { create: false, onWarning: warn }), job);
}

/** For commands that issue: the ledger is made if need be, unless `--no-ledger` opts out. */
export async function withNewLedger(
  args: Values<typeof OPTIONAL_LEDGER>,
  job: Job<Ledger | undefined>,
): Promise<number | void> {
  if (args.noLedger) {
    refuseFlags(args, ['ledger'], 'with --no-ledger');
    return job(undefined);
  }
  const path = ledgerPath(args.ledger);
  const isNew = !existsSync(path);
  if (!isNew && statSync(path).size === 0) {
    warn(`${path} is an empty file, and becomes a new ledger. If it once held records, use \`licsign restore\`.`);
  }
  const ledger = await openLedger(path, { onWarning: warn });
  // Running in the wrong folder would otherwise split a vendor's records unnoticed.
  if (isNew) say(`Created a new ledger at ${path}. If you have one already, name it with --ledger.`);
  return using(ledger, job);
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
