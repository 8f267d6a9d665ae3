import type { KeyObject } from 'node:crypto';
import { fail, LicsignError } from '../../format/errors.js';
import { prepareFolder } from '../../issuer/files/disk.js';
import { importOld, termsOfOld } from '../../issuer/import/import-license.js';
import { previewTakeBack } from '../../issuer/import/import-own.js';
import { previewList, takeBackList } from '../../issuer/import/import-revocations.js';
import type { SignedList } from '../../issuer/import/import-revocations.js';
import { warnIfKept } from '../../issuer/import/map-terms.js';
import type { MapOptions } from '../../issuer/import/map-terms.js';
import { readOldKey } from '../../issuer/import/old-key.js';
import { describe, readPublicKey } from '../../issuer/keys/public-key.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { naming } from '../../issuer/messages/rewording.js';
import type { SigningOptions } from '../../issuer/signing/seal.js';
import { termRows } from '../../page/term-rows.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { readKeyFile } from '../flags/keys.js';
import { hasLedger, OPTIONAL_LEDGER, withLedger, withNewLedger } from '../flags/ledger.js';
import { FOLDER_OUTPUT, JSON_OUTPUT } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS } from '../flags/signing.js';
import { DATE_ORDER, MAP, mapOf } from '../flags/terms.js';
import { hasKey, ownKeyIfAtHand, vendorKeys } from '../import/keys.js';
import { readOldFiles, warningsOf } from '../import/old-files.js';
import type { OldFile } from '../import/old-files.js';
import { listLine, reportFailure, takenBackLine, warnOfList } from '../import/report.js';
import { saver } from '../import/saver.js';
import { jsonLine, printable, printLine, printTable, say } from '../terminal.js';
import { required } from '../usage.js';

const FLAGS = {
  'Old licenses': {
    oldKey: { help: 'Public key of the old licenses (default: your own)' },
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
type LicenseFile = OldFile & { kind: 'license' };
/** Gives what `--json` prints besides the file's name. */
type Step = (license: LicenseFile) => Promise<object>;

async function importList(args: Args, file: string, list: SignedList, ledger: Ledger | undefined): Promise<object> {
  if (args.noLedger) fail('usage', 'A revocation list is imported into the ledger. Leave out --no-ledger.');
  const revocations = ledger && !args.dryRun ? await takeBackList(list, ledger) : await previewList(list, ledger);
  if (!args.dryRun) say(listLine(file, revocations));
  else if (!args.json) printLine(printable(listLine(file, revocations, true)));
  warnOfList(file, revocations);
  return { license: null, revocations };
}

/** One bad file does not stop the others. Gives the exit status. */
async function eachFile(args: Args, files: OldFile[], ledger: Ledger | undefined, step: Step): Promise<number> {
  let status = 0;
  for (const read of files) {
    try {
      if (read.kind === 'failed') throw read.error;
      const outcome = read.kind === 'list' ? await importList(args, read.file, read.list, ledger) : await step(read);
      if (args.json) printLine(jsonLine({ file: read.file, valid: true, ...outcome }));
    } catch (error) {
      if (!(error instanceof LicsignError)) throw error;
      status = Math.max(status, reportFailure(read.file, error, args.json));
    }
  }
  return status;
}

async function dryRun(args: Args, files: OldFile[], mapping: MapOptions): Promise<number | void> {
  const preview = (ledger?: Ledger): Promise<number> =>
    eachFile(args, files, ledger, async ({ file, old, asItIs }) => {
      const options = { ...mapping, ...warningsOf(file) };
      if (asItIs && !args.noLedger) {
        const { license } = asItIs;
        warnIfKept(license, options);
        const takenBack = await previewTakeBack(asItIs, ledger && storeOf(ledger), options);
        if (!args.json) printLine(printable(takenBackLine(file, license.number, takenBack, true)));
        return { license, takenBack };
      }
      const license = termsOfOld(old, options);
      if (args.json) return { license };
      printLine(`${printable(file)} is authentic, and would be issued with:`);
      printTable(termRows(license, null).map(({ label, value }) => ['', label, value]));
      return { license };
    });
  const concernsLedger = files.some((read) => read.kind === 'list' || (read.kind === 'license' && read.asItIs));
  return concernsLedger && (await hasLedger(args)) ? withLedger(args, preview) : preview();
}

function importAll(args: Args, files: OldFile[], options: MapOptions & SigningOptions): Promise<number | void> {
  const { out } = args;
  if (out !== undefined) prepareFolder(out);
  const save = out === undefined ? undefined : saver(out, args.force, options);
  return withNewLedger(args, (ledger) =>
    eachFile(args, files, ledger, async ({ file, old }) => {
      const imported = await importOld(old, { ...options, ...warningsOf(file), ledger });
      const { license, takenBack } = imported;
      if (takenBack) say(takenBackLine(file, license.number, takenBack));
      if (save) say(`${file} -> ${await save(imported)}`);
      return { license, takenBack };
    }),
  );
}

function readNamedKey(path: string): Promise<KeyObject> {
  const { name, contents } = readKeyFile(path);
  return naming(name, () => readOldKey(contents));
}

export default command({
  operands: 'FILE...',
  summary: "Issue other tools' licenses as ours, or take our own files back",
  example: 'old/*.xml --old-key old-public.xml --out imported',
  flags: FLAGS,
  async run(args) {
    const mapping = { map: mapOf(args), expiry: args.expiry, product: args.product, dateOrder: args.dateOrder };
    const keys = vendorKeys(args);
    if (!hasKey(args)) required(args, 'oldKey');
    const namedKey = args.oldKey === undefined ? undefined : await readNamedKey(args.oldKey);
    const ownKey = namedKey && args.dryRun ? await ownKeyIfAtHand(args) : (await keys.locked()).signer.publicKey;
    const key = namedKey ?? readPublicKey(ownKey ?? '');
    const ownId = ownKey === undefined ? undefined : describe(readPublicKey(ownKey)).keyId;
    const files = await readOldFiles(args.operands, {
      ...mapping,
      key,
      isSignedAsWanted: ({ keyId, format }) => keyId === ownId && format === (args.format ?? format),
    });
    if (args.dryRun) return dryRun(args, files, mapping);

    const signsAnew = files.some((read) => read.kind === 'license' && !read.asItIs);
    if (signsAnew || (args.noLedger && files.some(({ kind }) => kind === 'license'))) required(args, 'out');
    const signing = await (signsAnew ? keys.unlocked() : keys.locked());
    return importAll(args, files, { ...signing, ...mapping });
  },
});
