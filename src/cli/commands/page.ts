import { buildPage } from '../../issuer/inspection/page.js';
import { command } from '../command.js';
import { checkOptions, TRUST_FLAGS } from '../flags/checking.js';
import { PUBLIC_KEYS, readPublicKeys } from '../flags/keys.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';

export default command({
  summary: 'Write a web page that checks licenses offline',
  example: '--key keys/public.pem --out check.html',
  flags: {
    Checking: {
      ...PUBLIC_KEYS,
      ...TRUST_FLAGS,
    },
    Output: FILE_OUTPUT,
  },
  spreadsKeys: true,
  async run(args) {
    checkOutput(args);
    writeOutput(
      args,
      await buildPage({ ...checkOptions(args), publicKey: await readPublicKeys(args.key, args.allowWeakKey) }),
    );
  },
});
