import { isReaddressed } from '../../desk/purchases/letters.js';
import { holdsExactly } from '../../issuer/files/disk.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { renewLicense } from '../../issuer/lifecycle/renew.js';
import { present } from '../../issuer/signing/seal.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { expiryChange, jobOptions, ONLY_WITH_FROM, ORDER_FLAGS, sayRenewals, skippedClause } from '../flags/orders.js';
import { checkOutput, FORCE, writeRecorded } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions, warnIfKeyIsNew } from '../flags/signing.js';
import { CONFIG, TERM_FLAGS, termsOf } from '../flags/terms.js';
import { withProgress } from '../progress.js';
import { counted, say } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

const FLAGS = {
  Terms: {
    days: { help: 'Add this many days to the expiry, or to today if it has passed' },
    ...TERM_FLAGS,
    plan: { help: "Convert it to this plan, in place of its own; other flags override the plan's terms" },
    ...CONFIG,
    remove: { kind: 'list', help: 'Drop a term, feature:NAME, field:NAME or user:NAME' },
    extendOnly: { kind: 'switch', help: 'Keep a date that is later already, so that a retry is safe' },
  },
  Output: {
    out: { help: 'File to write (default: standard output); with --from, a folder' },
    ...FORCE,
    ...FORM_FLAGS,
  },
  'Many licenses': ORDER_FLAGS,
  Ledger: LEDGER,
  'Signing key': SIGNER_FLAGS,
} as const;

type Args = Arguments<typeof FLAGS>;

async function renewOne(args: Args, ledger: Ledger): Promise<void> {
  const { out, extendOnly } = args;
  const current = await ledger.promises.get(args.operand);
  const { number } = current.license;
  const changes = { ...(await termsOf(args, current.license)), remove: args.remove };
  checkOutput(args, extendOnly);
  // A retry finds the file that the first try wrote.
  const isOurs = extendOnly && out !== undefined && holdsExactly(out, present(current, args).text);
  const destination = { out, force: args.force || isOurs };
  checkOutput(destination);
  const options = {
    ...(await signingOptions(args, ledger)),
    ledger,
    extendOnly,
    replaceTerms: args.plan !== undefined,
  };
  const { text, license, previousExpiry, changed } = await renewLicense(number, changes, options);
  say(
    changed
      ? `Renewed license ${number}, ${expiryChange(previousExpiry, license.expiry)}.`
      : `License ${number} is unchanged, expiry ${license.expiry}.`,
  );
  writeRecorded(destination, text, number);
  const store = storeOf(ledger);
  if (await store.read(() => isReaddressed(number, current.license.email)))
    say('To mail its key to the new address, run `licsign send` with its number.');
}

async function renewMany(args: Args, ledger: Ledger): Promise<void> {
  const { renewBulk } = await import('../../issuer/bulk/renew-bulk.js');
  const job = { ...(await jobOptions(args)), ledger, extendOnly: args.extendOnly };
  await warnIfKeyIsNew(ledger, job);
  const report = await withProgress((onProgress) => renewBulk({ ...job, onProgress }));
  const { rows, renewals, unchanged } = report;
  sayRenewals(renewals);
  const rest = `${unchanged ? `; ${unchanged} needed no change` : ''}${skippedClause(report)}`;
  say(
    args.dryRun
      ? `Checked ${counted(rows, 'row')}: no faults. ${renewals.length} would be renewed${rest}.`
      : `Renewed ${counted(renewals.length, 'license')} into ${args.out}${rest}.`,
  );
}

export default command({
  operands: 'NUMBER',
  insteadOfOperands: 'from',
  summary: 'Sign a license anew with a later expiry or other terms',
  example: '1001 --days 365 --out renewed.xml',
  flags: FLAGS,
  run(args) {
    if (args.from) {
      if (args.operands.length) misuse('A NUMBER cannot be used with --from, where each row has its own.');
      refuseFlags(args, ['remove', 'plan', 'config'], 'with --from');
      return withLedger(args, (ledger) => renewMany(args, ledger));
    }
    refuseFlags(args, [...ONLY_WITH_FROM], 'without --from');
    return withLedger(args, (ledger) => renewOne(args, ledger));
  },
});
