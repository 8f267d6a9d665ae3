import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { signLicense } from '../../issuer/lifecycle/sign.js';
import { naming } from '../../issuer/messages/rewording.js';
import { command } from '../command.js';
import { withNewLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, writeOutput, writeRecorded } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { DATE_ORDER, ENCODING } from '../flags/terms.js';

export default command({
  operands: 'FILE',
  summary: 'Sign the <lic> of an XML file',
  example: 'terms.xml --out license.xml',
  flags: {
    Input: {
      ...DATE_ORDER,
      ...ENCODING,
      allowField: { kind: 'list', help: 'An element that looks like a mistyped term and is your own data' },
    },
    Output: {
      ...FILE_OUTPUT,
      ...FORM_FLAGS,
    },
    Ledger: { ledger: { help: 'Record the license in this ledger (default: record nothing)' } },
    'Signing key': SIGNER_FLAGS,
  },
  async run(args) {
    const file = args.operand;
    const input = readWhole(file, MAX_LICENSE_BYTES);
    checkOutput(args);
    const options = { ...(await signingOptions(args)), encoding: args.encoding, allowFields: args.allowField };
    const sign = async (ledger?: Ledger): Promise<void> => {
      const { text, license } = await naming(file, () => signLicense(input, { ...options, ledger }));
      if (ledger) writeRecorded(args, text, license.number);
      else writeOutput(args, text);
    };
    return args.ledger ? withNewLedger(args, sign) : sign();
  },
});
