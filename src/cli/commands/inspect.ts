import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { readStart } from '../../issuer/files/disk.js';
import { inspectLicense, signedBytes } from '../../issuer/inspection/inspect.js';
import type { Inspection } from '../../issuer/inspection/inspect.js';
import { naming } from '../../issuer/messages/rewording.js';
import { termRows } from '../../page/term-rows.js';
import { command } from '../command.js';
import { CHECK_FLAGS, checkOptions, flagHint } from '../flags/checking.js';
import { readPublicKeys } from '../flags/keys.js';
import { JSON_OUTPUT } from '../flags/output.js';
import { jsonLine, paint, printable, printLine, printProduct, printTable } from '../terminal.js';
import { refuseFlags } from '../usage.js';

function printSummary({ verified, status, message, format, keyId, daysLeft, license }: Inspection): void {
  if (verified) printLine(paint('green', 'Signature verified.'));
  else if (status === 'unverified') printLine(paint('yellow', `UNVERIFIED. ${message} Pass --key to check them.`));
  else printLine(paint('red', `UNVERIFIED.${license ? ' The terms below are only what the file claims.' : ''}`));
  if (status !== 'unverified') printLine(`Status: ${status}. ${printable(message + flagHint(status))}`);
  if (!license) return;
  printLine('');
  printTable([
    ...termRows(license, daysLeft).map(({ label, value }) => [label, value]),
    ['Format', format ?? 'not signed'],
    ['Key id', keyId ?? 'not named in the file'],
  ]);
}

export default command({
  operands: 'FILE',
  summary: "Show a license's terms",
  example: 'license.xml --key keys/public.pem',
  flags: {
    Checking: {
      key: { kind: 'list', help: 'Public key or certificate to verify with' },
      ...CHECK_FLAGS,
    },
    Output: {
      ...JSON_OUTPUT,
      signedBytes: { kind: 'switch', help: 'Print only the bytes that the signature covers' },
    },
  },
  async run(args) {
    const file = args.operand;
    if (!args.key) refuseFlags(args, ['product', 'appVersion', 'buildDate', 'machine', 'revocations'], 'without --key');
    const input = readStart(file, MAX_LICENSE_BYTES);
    const options = {
      ...checkOptions(args),
      publicKey: args.key && (await readPublicKeys(args.key, args.allowWeakKey)),
    };
    if (args.signedBytes) {
      refuseFlags(args, ['json'], 'with --signed-bytes');
      printProduct(await naming(file, () => signedBytes(input, options)));
      return 0;
    }
    const inspection = await inspectLicense(input, options);
    if (args.json) printLine(jsonLine({ file, ...inspection }));
    else printSummary(inspection);
    return ['valid', 'grace', 'unverified'].includes(inspection.status) ? 0 : 1;
  },
});
