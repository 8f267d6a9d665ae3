import { MAX_LIST_BYTES } from '../../format/text.js';
import { readStart } from '../../issuer/files/disk.js';
import { inspectLicense, signedBytes } from '../../issuer/inspection/inspect.js';
import type { Inspection } from '../../issuer/inspection/inspect.js';
import { inspectRevocations } from '../../issuer/inspection/revocation-list.js';
import { naming } from '../../issuer/messages/rewording.js';
import { looksLikeList } from '../../issuer/signing/unverified.js';
import { termRows } from '../../page/term-rows.js';
import type { VerifyOptions } from '../../verifier/index.js';
import { command } from '../command.js';
import { CHECK_FLAGS, checkOptions, flagHint } from '../flags/checking.js';
import { readPublicKeys } from '../flags/keys.js';
import { JSON_OUTPUT } from '../flags/output.js';
import { counted, jsonLine, paint, printable, printLine, printProduct, printTable } from '../terminal.js';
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

async function inspectList(
  file: string,
  input: Uint8Array,
  options: Partial<VerifyOptions>,
  json?: boolean,
): Promise<number> {
  const list = await naming(file, () => inspectRevocations(input, options));
  const refused = options.publicKey !== undefined && !list.verified;
  if (json) printLine(jsonLine({ file, ...list }));
  else {
    if (list.verified) printLine(paint('green', 'Signature verified.'));
    else if (refused) printLine(paint('red', 'UNVERIFIED. This list was changed, or signed with another key.'));
    else printLine(paint('yellow', 'UNVERIFIED. Anyone could have written this list. Pass --key to check it.'));
    printLine('');
    printTable([
      ['Revocation list', counted(list.numbers.length, 'number')],
      ['Issued', list.issued ?? 'not stated'],
      ['Key id', list.keyId ?? 'not named in the file'],
      ...list.numbers.map((number) => ['Revoked', number]),
    ]);
  }
  return refused ? 1 : 0;
}

export default command({
  operands: 'FILE',
  summary: "Show a license's terms, or a revocation list's numbers",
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
    const input = readStart(file, MAX_LIST_BYTES);
    const options = {
      ...checkOptions(args),
      publicKey: args.key && (await readPublicKeys(args.key, args.allowWeakKey)),
    };
    if (args.signedBytes) {
      refuseFlags(args, ['json'], 'with --signed-bytes');
      printProduct(await naming(file, () => signedBytes(input, options)));
      return 0;
    }
    if (looksLikeList(input)) return inspectList(file, input, options, args.json);
    const inspection = await inspectLicense(input, options);
    if (args.json) printLine(jsonLine({ file, ...inspection }));
    else printSummary(inspection);
    return ['valid', 'grace', 'unverified'].includes(inspection.status) ? 0 : 1;
  },
});
