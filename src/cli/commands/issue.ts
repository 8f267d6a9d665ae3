import type { Ledger } from '../../issuer/ledger/types.js';
import { issueLicense } from '../../issuer/lifecycle/issue.js';
import { draftTerms, requireExpiry } from '../../issuer/terms/check.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { hasLedger, OPTIONAL_LEDGER, withNewLedger, withScratchLedger } from '../flags/ledger.js';
import { jobOptions, ONLY_WITH_FROM, ORDER_FLAGS, sayRenewals, skippedClause } from '../flags/orders.js';
import { checkOutput, FORCE, writeOutput, writeRecorded } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions, warnIfKeyIsNew } from '../flags/signing.js';
import { PLAN_FLAGS, TERM_FLAGS, termsOf } from '../flags/terms.js';
import { withProgress } from '../progress.js';
import { counted, say } from '../terminal.js';
import { refuseFlags } from '../usage.js';

const FLAGS = {
  Terms: {
    number: { help: 'License number (default: generated)' },
    days: { help: 'Expire this many days after --start or today' },
    ...TERM_FLAGS,
    ...PLAN_FLAGS,
  },
  Output: {
    out: { help: 'File to write (default: standard output); with --from, a folder' },
    ...FORCE,
    ...FORM_FLAGS,
  },
  'Many licenses': {
    ...ORDER_FLAGS,
    skipExisting: { kind: 'switch', help: 'Skip rows whose number was issued with other terms' },
    allowShortKeys: { kind: 'switch', help: 'Take activation keys that others could guess' },
    replaceKeys: { kind: 'switch', help: "Give existing licenses their rows' activation keys; their own stop working" },
  },
  Ledger: OPTIONAL_LEDGER,
  'Signing key': SIGNER_FLAGS,
} as const;

type Args = Arguments<typeof FLAGS>;

async function issueOne(args: Args): Promise<number | void> {
  refuseFlags(args, [...ONLY_WITH_FROM, 'skipExisting', 'allowShortKeys', 'replaceKeys'], 'without --from');
  const terms = await termsOf(args);
  // A slip in the terms shows before the passphrase is asked for.
  requireExpiry(draftTerms(terms, { dateOrder: args.dateOrder }));
  const destination = { out: args.out, force: args.force };
  const options = await signingOptions(args);
  return withNewLedger(args, async (ledger) => {
    checkOutput(destination, args.number !== undefined && (await ledger?.promises.has(args.number)));
    await warnIfKeyIsNew(ledger, options);
    const { text, license, created } = await issueLicense(terms, { ...options, ledger });
    say(`${created ? 'Issued' : 'The ledger already has'} license ${license.number}, expiry ${license.expiry}.`);
    if (ledger) writeRecorded(destination, text, license.number);
    else writeOutput(destination, text);
  });
}

async function issueMany(args: Args): Promise<number | void> {
  const { issueBulk } = await import('../../issuer/bulk/issue-bulk.js');
  const { dryRun, skipExisting, allowShortKeys, replaceKeys, out } = args;
  refuseFlags(args, ['number'], 'with --from, where each row has its own');
  const job = { ...(await jobOptions(args)), skipExisting, allowShortKeys, replaceKeys };
  const run = async (ledger: Ledger | undefined): Promise<void> => {
    await warnIfKeyIsNew(ledger, job);
    const report = await withProgress((onProgress) => issueBulk({ ...job, ledger, onProgress }));
    const { rows, issued, existing, keys, renewals } = report;
    sayRenewals(renewals);
    const renewed = renewals.length ? `; ${counted(renewals.length, 'renewal')}` : '';
    const earlier = existing ? `; ${existing} had been issued before` : '';
    const taken = keys ? `; ${counted(keys, 'activation key')} ${dryRun ? 'to take' : 'taken'} over` : '';
    const rest = renewed + earlier + taken + skippedClause(report);
    say(
      dryRun
        ? `Checked ${counted(rows, 'row')}: no faults. ${issued} would be issued${rest}.`
        : `Issued ${counted(issued, 'license')} into ${out}${rest}.`,
    );
  };
  const needsScratch = dryRun && !args.noLedger && !(await hasLedger(args));
  return needsScratch ? withScratchLedger(run) : withNewLedger(args, run);
}

export default command({
  summary: 'Issue a license from flags, or many from an order export',
  example: '--product Atlas --days 365 --feature export --out license.xml',
  flags: FLAGS,
  run(args) {
    return args.from ? issueMany(args) : issueOne(args);
  },
});
