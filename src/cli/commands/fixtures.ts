import { writeFixtures } from '../../issuer/app-testing/fixtures.js';
import { command } from '../command.js';
import { FOLDER_OUTPUT } from '../flags/output.js';
import { say } from '../terminal.js';
import { required } from '../usage.js';

export default command({
  summary: "Write a license for each status, to test an app's handling",
  example: '--out test/licenses --product Atlas',
  flags: {
    Licenses: {
      product: { help: 'Product name' },
    },
    Output: FOLDER_OUTPUT,
  },
  async run(args) {
    const manifest = await writeFixtures({ out: required(args, 'out'), product: args.product, force: args.force });
    say(`Wrote ${manifest} and its licenses. Their key is a throwaway: trust it in tests only, never in a release.`);
  },
});
