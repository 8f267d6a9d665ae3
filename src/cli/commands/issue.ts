import { existsSync } from 'node:fs';
import { defaultLedgerPath } from '../../issuer/ledger/database.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { issueLicense } from '../../issuer/lifecycle/issue.js';
import { draftTerms, requireExpiry } from '../../issuer/terms/check.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { OPTIONAL_LEDGER, withNewLedger } from '../flags/ledger.js';
import { checkOutput, FORCE, writeOutput, writeRecorded } from '../flags/output.js';
import { FORM_FLAGS, formOptions, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { MAP, mapOf, TERM_FLAGS, termsOf } from '../flags/terms.js';
import { withProgress } from '../progress.js';
import { counted, say } from '../terminal.js';
import { refuseFlags, required } from '../usage.js';

const FLAGS = {
  Terms: {
    number: { help: 'License number (default: generated)' },
    days: { help: 'Expire this many days after --start or today' },
    ...TERM_FLAGS,
  },
  Output: {
    out: { help: 'File to write (default: standard output); with --from, a folder' },
    ...FORCE,
    ...FORM_FLAGS,
  },
  'Many licenses': {
    from: { help: 'CSV, TSV or JSON Lines file with a license a row' },
    ...MAP,
    dryRun: { kind: 'switch', help: 'Check everything, sign nothing' },
  },
  Ledger: OPTIONAL_LEDGER,
  'Signing key': SIGNER_FLAGS,
} as const;

type Args = Arguments<typeof FLAGS>;

async function issueOne(args: Args): Promise<number | void> {
  refuseFlags(args, ['map', 'dryRun'], 'without --from');
  const terms = await termsOf(args);
  // A slip in the terms shows before the passphrase is asked for.
  requireExpiry(draftTerms(terms, { dateOrder: args.dateOrder }));
  const destination = { out: args.out, force: args.force };
  const options = await signingOptions(args);
  return withNewLedger(args, async (ledger) => {
    checkOutput(destination, terms.number !== undefined && ledger?.has(terms.number));
    const { text, license, created } = await issueLicense(terms, { ...options, ledger });
    say(`${created ? 'Issued' : 'The ledger already has'} license ${license.number}, expiry ${license.expiry}.`);
    if (ledger) writeRecorded(destination, text, license.number);
    else writeOutput(destination, text);
  });
}

async function issueMany(args: Args, from: string): Promise<number | void> {
  const { issueBulk } = await import('../../issuer/bulk/issue-bulk.js');
  const { dryRun, force, encoding } = args;
  refuseFlags(args, ['number'], 'with --from, where each row has its own');
  const out = dryRun ? args.out : required(args, 'out');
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

export default command({
  summary: 'Issue a license from flags, or many from an order export',
  example: '--product Atlas --days 365 --feature export --out license.xml',
  flags: FLAGS,
  run(args) {
    return args.from ? issueMany(args, args.from) : issueOne(args);
  },
});
