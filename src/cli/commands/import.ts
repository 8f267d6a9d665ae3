import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { LicsignError } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { prepareFolder, readStart, writeFile } from '../../issuer/files/disk.js';
import { fileNamer, hashedFileName } from '../../issuer/files/names.js';
import { importLicense, previewImport } from '../../issuer/import/import-license.js';
import type { PreviewOptions } from '../../issuer/import/import-license.js';
import { readPublicKey } from '../../issuer/keys/public-key.js';
import { naming } from '../../issuer/messages/rewording.js';
import { earlierLicense } from '../../issuer/signing/earlier-file.js';
import type { SignedLicense, SigningOptions } from '../../issuer/signing/seal.js';
import { differences, wordingOf } from '../../issuer/terms/wording.js';
import { termRows } from '../../page/term-rows.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { readKeyFile } from '../flags/keys.js';
import { OPTIONAL_LEDGER, withNewLedger } from '../flags/ledger.js';
import { FOLDER_OUTPUT, JSON_OUTPUT } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { DATE_ORDER, MAP, mapOf } from '../flags/terms.js';
import { complain, jsonLine, printable, printLine, printTable, say, warn } from '../terminal.js';
import { required } from '../usage.js';

const FLAGS = {
  'Old licenses': {
    oldKey: { help: 'Public key of the old licenses' },
    ...MAP,
    expiry: { help: 'Expiry for licenses that have none' },
    product: { help: 'Product name' },
    ...DATE_ORDER,
    dryRun: { kind: 'switch', help: 'Check everything, sign nothing' },
  },
  Output: {
    ...FOLDER_OUTPUT,
    ...FORM_FLAGS,
    ...JSON_OUTPUT,
  },
  Ledger: OPTIONAL_LEDGER,
  'Signing key': SIGNER_FLAGS,
} as const;

type Args = Arguments<typeof FLAGS>;

type Step = (input: Uint8Array, options: PreviewOptions, file: string) => Promise<License>;

/** One bad file does not stop the others. Gives the exit status. */
async function eachFile(args: Args, options: PreviewOptions, step: Step): Promise<number> {
  let status = 0;
  for (const file of args.operands) {
    try {
      const license = await step(
        readStart(file, MAX_LICENSE_BYTES),
        { ...options, onWarning: (message) => warn(`${file}: ${message}`) },
        file,
      );
      if (args.json) printLine(jsonLine({ file, valid: true, license }));
    } catch (error) {
      if (!(error instanceof LicsignError)) throw error;
      const { code, message } = error;
      complain(code === 'read-failed' ? message : `${file}: ${message}`);
      if (args.json)
        printLine(
          jsonLine({ file, valid: code !== 'not-authentic' && code !== 'read-failed', license: null, message }),
        );
      status = Math.max(status, code === 'not-authentic' ? 1 : 2);
    }
  }
  return status;
}

/**
 * Old licenses may share a number. A second one with other terms gets its own file. With `force` it replaces
 * the file of an earlier run as a correction, unless that one ends later.
 */
function saver(
  out: string,
  force: boolean | undefined,
  options: SigningOptions,
): (signed: SignedLicense) => Promise<string> {
  const nameFor = fileNamer();
  const taken = new Set<string>();
  return async ({ text, license }) => {
    const wording = wordingOf(license);
    delete wording.scalars.issued;
    const isSame = (other: License): boolean =>
      differences(wording, wordingOf(other)).every((name) => name === 'issued');
    const heldAt = async (path: string): Promise<License | undefined> =>
      existsSync(path) ? earlierLicense(path, options) : undefined;
    let path = join(out, nameFor(license.number));
    let held = await heldAt(path);
    if (held && !isSame(held) && (!force || taken.has(path) || endOf(held) > endOf(license))) {
      path = join(out, hashedFileName(license.number, JSON.stringify(wording)));
      held = await heldAt(path);
    }
    if (!held || !isSame(held)) writeFile(path, text, { replace: force });
    taken.add(path);
    return path;
  };
}

export default command({
  operands: 'FILE...',
  summary: "Check other tools' licenses and issue them as ours",
  example: 'old/*.xml --old-key old-public.xml --out imported',
  flags: FLAGS,
  async run(args) {
    const { name, contents: oldKey } = readKeyFile(required(args, 'oldKey'));
    await naming(name, () => readPublicKey(oldKey));
    const preview = {
      oldKey,
      map: mapOf(args),
      expiry: args.expiry,
      product: args.product,
      dateOrder: args.dateOrder,
    };
    if (args.dryRun) {
      return eachFile(args, preview, async (input, options, file) => {
        const license = await previewImport(input, options);
        if (args.json) return license;
        printLine(`${printable(file)} is authentic, and would be issued with:`);
        printTable(termRows(license, null).map(({ label, value }) => ['', label, value]));
        return license;
      });
    }

    const out = required(args, 'out');
    const signing = await signingOptions(args);
    prepareFolder(out);
    const save = saver(out, args.force, signing);
    return withNewLedger(args, (ledger) =>
      eachFile(args, preview, async (input, options, file) => {
        const imported = await importLicense(input, { ...signing, ...options, ledger });
        say(`${file} -> ${await save(imported)}`);
        return imported.license;
      }),
    );
  },
});
