import { LicsignError } from '../../format/errors.js';
import { readConfig } from '../../issuer/config/config.js';
import { needsUpgrade } from '../../issuer/ledger/file/database.js';
import { isOnPostgres, ledgerLocation } from '../../issuer/ledger/location.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { failure, TOPICS, warning } from '../checkup/findings.js';
import type { Finding, Verdict } from '../checkup/findings.js';
import { command } from '../command.js';
import { findLedger } from '../flags/ledger.js';
import { JSON_OUTPUT } from '../flags/output.js';
import { SERVICE_FLAGS, setupOf } from '../flags/service.js';
import type { Setup } from '../flags/service.js';
import { signingOptions } from '../flags/signing.js';
import { counted, jsonLine, paint, printable, printLine, warn } from '../terminal.js';

const COLOURS = { ok: 'green', warning: 'yellow', failure: 'red' } as const;

const NO_LEDGER = warning('There is none yet, so `serve` will make one. If you have one, name it in LICSIGN_LEDGER.');

const OLD_LEDGER = warning(
  'It is from an earlier licsign, and was not checked. Any other command upgrades it, so first stop all that use it.',
);

/** The ledger, or why there is none to check. An upgrade would lock out a service of the earlier version. */
async function ledgerOf(setup: Setup): Promise<{ ledger?: Ledger; instead?: Verdict }> {
  const location = ledgerLocation(setup.ledger);
  if (!isOnPostgres(location) && (await needsUpgrade(location, { onWarning: warn }))) return { instead: OLD_LEDGER };
  const ledger = await findLedger(setup);
  return ledger ? { ledger } : { instead: NO_LEDGER };
}

async function examine(setup: Setup, tries: boolean): Promise<Finding[]> {
  const { checkUp } = await import('../checkup/checkup.js');
  const findings: Finding[] = [];
  const load = <Part>(topic: Finding['topic'], loading: Promise<Part>): Promise<Part | undefined> =>
    loading.catch((error: unknown) => {
      if (!(error instanceof LicsignError)) throw error;
      return void findings.push({ topic, ...failure(error.message) });
    });
  const config = await load('plans', readConfig(setup.config));
  const signing = await load('key', signingOptions(setup));
  const { ledger, instead } = (await load('ledger', ledgerOf(setup))) ?? {};
  if (instead) findings.push({ topic: 'ledger', ...instead });
  try {
    findings.push(...(await checkUp({ config, signer: signing?.signer, ledger }, setup, tries)));
  } finally {
    await ledger?.promises.close();
  }
  return TOPICS.flatMap((topic) => findings.filter((finding) => finding.topic === topic));
}

function printReport(findings: Finding[], failures: number): void {
  for (const { level, topic, message } of findings) {
    printLine(`${paint(COLOURS[level], level.padEnd(8))} ${topic.padEnd(9)} ${printable(message)}`);
  }
  printLine(
    failures > 0 ? `\nA sale would fail: mend ${counted(failures, 'failure')}.` : '\nNothing here stops a sale.',
  );
}

export default command({
  summary: 'Check all that a sale needs, with the flags and variables that serve gets',
  example: '--public-url https://licenses.example.com --trust-proxy',
  flags: {
    Check: {
      offline: { kind: 'switch', help: 'Sign nothing, and call neither the mail server nor the public address' },
      ...JSON_OUTPUT,
    },
    ...SERVICE_FLAGS,
  },
  async run(args) {
    const findings = await examine(await setupOf(args), !args.offline);
    const failures = findings.filter(({ level }) => level === 'failure').length;
    if (args.json) for (const finding of findings) printLine(jsonLine(finding));
    else printReport(findings, failures);
    return failures > 0 ? 1 : 0;
  },
});
