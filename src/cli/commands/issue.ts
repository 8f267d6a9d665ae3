import { existsSync } from 'node:fs';
import { defaultLedgerPath } from '../../issuer/ledger/ledger.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { issueLicense } from '../../issuer/lifecycle/issue.js';
import { draftTerms, requireExpiry } from '../../issuer/terms/check.js';
import type { Arguments } from '../flags.js';
import { withNewLedger } from '../ledger-flags.js';
import { checkOutput, writeOutput, writeRecorded } from '../output.js';
import { withProgress } from '../progress.js';
import { formOptions, signingOptions } from '../signing-flags.js';
import { mapOf, termsOf } from '../term-flags.js';
import { counted, say } from '../terminal.js';
import { refuseFlags, required } from '../usage.js';

async function issueOne(args: Arguments): Promise<number | void> {
  refuseFlags(args, ['map', 'dryRun'], 'without --from');
  const terms = await termsOf(args);
  // A slip in the terms shows before the passphrase is asked for.
  requireExpiry(draftTerms(terms, { dateOrder: args.dateOrder }));
  const destination = { out: args.outEither, force: args.force };
  const options = await signingOptions(args);
  return withNewLedger(args, async (ledger) => {
    checkOutput(destination, terms.number !== undefined && ledger?.has(terms.number));
    const { text, license, created } = await issueLicense(terms, { ...options, ledger });
    say(`${created ? 'Issued' : 'The ledger already has'} license ${license.number}, expiry ${license.expiry}.`);
    if (ledger) writeRecorded(destination, text, license.number);
    else writeOutput(destination, text);
  });
}

async function issueMany(args: Arguments, from: string): Promise<number | void> {
  const { issueBulk } = await import('../../issuer/bulk/issue-bulk.js');
  const { dryRun, force, encoding } = args;
  refuseFlags(args, ['number'], 'with --from, where each row has its own');
  const out = dryRun ? args.outEither : required(args, 'outEither');
  const job = { from, out, dryRun, force, encoding, map: mapOf(args), defaults: await termsOf(args) };
  const options = dryRun ? formOptions(args) : await signingOptions(args);
  const run = async (ledger: Ledger | undefined): Promise<void> => {
    const { rows, issued, existing } = await withProgress((onProgress) =>
      issueBulk({ ...job, ...options, ledger, onProgress }),
    );
    const earlier = existing ? `; ${existing} had been issued before` : '';
    say(
      dryRun
        ? `Checked ${counted(rows, 'row')}: no faults. ${issued} would be issued${earlier}.`
        : `Issued ${counted(issued, 'license')} into ${out}${earlier}.`,
    );
  };
  return dryRun && !existsSync(args.ledger ?? defaultLedgerPath()) ? run(undefined) : withNewLedger(args, run);
}

export function issue(args: Arguments): Promise<number | void> {
  return args.from ? issueMany(args, args.from) : issueOne(args);
}
