import { reissueLicenses } from '../../issuer/lifecycle/reissue.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { FOLDER_OUTPUT } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { withProgress } from '../progress.js';
import { counted, say } from '../terminal.js';
import { required } from '../usage.js';

export default command({
  summary: "Sign the ledger's licenses with a new key",
  example: '--key new-keys/private.pem --out reissued',
  flags: {
    'Which licenses': {
      product: { help: 'Product name' },
    },
    Output: {
      ...FOLDER_OUTPUT,
      ...FORM_FLAGS,
    },
    Ledger: LEDGER,
    'Signing key': SIGNER_FLAGS,
  },
  run(args) {
    const job = { out: required(args, 'out'), product: args.product, force: args.force };
    return withLedger(args, async (ledger) => {
      const options = await signingOptions(args);
      const { licenses, activatedCopies, revoked } = await withProgress((onProgress) =>
        reissueLicenses({ ...job, ...options, ledger, onProgress }),
      );
      say(
        `Wrote ${counted(licenses, 'license')} and ${counted(activatedCopies, 'activation')} into ${job.out}; left out ${revoked} revoked.`,
      );
    });
  },
});
