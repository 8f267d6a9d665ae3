import { openLedger } from '../issuer/ledger/ledger.js';
import type { Ledger } from '../issuer/ledger/types.js';
import type { Arguments } from './flags.js';
import { refuseFlags } from './usage.js';

type Job<L> = (ledger: L) => Promise<number | void> | number | void;

async function using(ledger: Ledger, job: Job<Ledger>): Promise<number | void> {
  try {
    return await job(ledger);
  } finally {
    ledger.close();
  }
}

/** For commands that work on what was issued. A mistyped path is an error, not a new, empty ledger. */
export async function withLedger(args: Arguments, job: Job<Ledger>): Promise<number | void> {
  return using(await openLedger(args.ledger, { create: false }), job);
}

/** For commands that issue: the ledger is made if need be, unless `--no-ledger` opts out. */
export async function withNewLedger(args: Arguments, job: Job<Ledger | undefined>): Promise<number | void> {
  if (!args.noLedger) return using(await openLedger(args.ledger), job);
  refuseFlags(args, ['ledger'], 'with --no-ledger');
  return job(undefined);
}
