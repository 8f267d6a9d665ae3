import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import { naming } from '../../issuer/messages/rewording.js';
import { signLicense } from '../../issuer/signing/sign-license.js';
import { command } from '../command.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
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
    'Signing key': SIGNER_FLAGS,
  },
  async run(args) {
    const file = args.operand;
    const input = readWhole(file, MAX_LICENSE_BYTES);
    checkOutput(args);
    const options = { ...(await signingOptions(args)), encoding: args.encoding, allowFields: args.allowField };
    writeOutput(args, (await naming(file, () => signLicense(input, options))).text);
  },
});
