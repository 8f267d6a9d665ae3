import { LicsignError } from '../../format/errors.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import type { CaseResult } from '../../issuer/app-testing/manifest.js';
import { readStart } from '../../issuer/files/disk.js';
import { createVerifier } from '../../verifier/index.js';
import { verifyOnThisMachine } from '../../verifier/internal.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { CHECK_FLAGS, checkOptions, flagHint } from '../flags/checking.js';
import { PUBLIC_KEYS, readPublicKeys } from '../flags/keys.js';
import { checkOutput, FORCE, JSON_OUTPUT, writeOutput } from '../flags/output.js';
import { complain, counted, jsonLine, paint, printable, printLine, say } from '../terminal.js';
import { countFlag, misuse, refuseFlags } from '../usage.js';

const FLAGS = {
  Checking: {
    ...PUBLIC_KEYS,
    ...CHECK_FLAGS,
    warnDays: { help: 'Also fail licenses that expire within this many days' },
    manifest: { help: 'Check the expected statuses in this manifest' },
  },
  Output: {
    ...JSON_OUTPUT,
    junit: { help: 'Also write a JUnit report to this file' },
    ...FORCE,
  },
} as const;

type Args = Arguments<typeof FLAGS>;

function printVerdict({ file, status, message, passed }: CaseResult): void {
  const colour = !passed ? 'red' : status === 'grace' ? 'yellow' : 'green';
  printLine(`${printable(file)}: ${paint(colour, status)}. ${printable(message)}`);
}

async function verifyManifest(args: Args, manifest: string): Promise<CaseResult[]> {
  if (args.operands.length) misuse('Give license files or --manifest, not both.');
  const checks = Object.keys(CHECK_FLAGS) as (keyof typeof CHECK_FLAGS)[];
  refuseFlags(args, ['key', ...checks, 'warnDays'], 'with --manifest, whose cases have their own options');
  const { checkManifest } = await import('../../issuer/app-testing/manifest.js');
  const results = await checkManifest(manifest);
  for (const result of results) {
    if (args.json) printLine(jsonLine(result));
    else if (!result.passed) printVerdict({ ...result, message: `Expected ${result.expected}. ${result.message}` });
  }
  const failed = results.filter(({ passed }) => !passed).length;
  (args.json ? say : printLine)(`${results.length - failed} passed, ${failed} failed`);
  return results;
}

/** A file that cannot be read is reported, and the others are still checked. */
async function verifyFiles(args: Args): Promise<CaseResult[]> {
  if (!args.operands.length) misuse('verify needs FILE... or --manifest. See `licsign verify --help`.');
  const warnDays = countFlag(args, 'warnDays') ?? -Infinity;
  const options = { ...checkOptions(args), publicKey: await readPublicKeys(args.key, args.allowWeakKey) };
  const verifier = createVerifier(options);
  const results: CaseResult[] = [];
  for (const file of args.operands) {
    let input: Uint8Array;
    try {
      input = readStart(file, MAX_LICENSE_BYTES);
    } catch (error) {
      if (!(error instanceof LicsignError)) throw error;
      complain(error.message);
      results.push({ file, expected: 'valid', status: 'not-found', message: error.message, passed: false });
      continue;
    }
    const {
      valid,
      status,
      message: verdict,
      license = null,
      daysLeft,
    } = await verifyOnThisMachine(verifier, input, options);
    const endsSoon = valid && daysLeft !== null && daysLeft <= warnDays;
    const isKey = status === 'malformed' && Buffer.from(input).includes('PUBLIC KEY');
    const hint = isKey ? ' It looks like a key: put --key before each one.' : flagHint(status);
    const lease = license?.licenseExpiry ? ` This copy is a lease, which ends at ${license.expiry}.` : '';
    const message = verdict + lease + (endsSoon ? ` It ends within ${counted(warnDays, 'day')} (--warn-days).` : hint);
    const result = { file, expected: 'valid', status, message, passed: valid && !endsSoon };
    if (args.json) printLine(jsonLine({ file, valid, status, message, license }));
    else printVerdict(result);
    results.push(result);
  }
  return results;
}

export default command({
  operands: '[FILE...]',
  summary: 'Check licenses; exit 1 if one is refused',
  example: 'license.xml --key keys/public.pem --product Atlas',
  flags: FLAGS,
  spreadsKeys: true,
  async run(args) {
    const report = { out: args.junit, force: args.force };
    checkOutput(report, true);
    const results = await (args.manifest ? verifyManifest(args, args.manifest) : verifyFiles(args));
    if (args.junit) writeOutput(report, (await import('../../issuer/app-testing/junit.js')).junitReport(results));
    if (results.some(({ status }) => status === 'not-found')) return 2;
    return results.every(({ passed }) => passed) ? 0 : 1;
  },
});
