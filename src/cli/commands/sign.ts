import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import { naming } from '../../issuer/messages/rewording.js';
import { signLicense } from '../../issuer/signing/sign-license.js';
import type { Arguments } from '../flags.js';
import { checkOutput, writeOutput } from '../output.js';
import { signingOptions } from '../signing-flags.js';

export async function sign(args: Arguments): Promise<void> {
  const file = args.operands[0]!;
  const input = readWhole(file, MAX_LICENSE_BYTES);
  checkOutput(args);
  const options = { ...(await signingOptions(args)), encoding: args.encoding, allowFields: args.allowField };
  writeOutput(args, (await naming(file, () => signLicense(input, options))).text);
}
