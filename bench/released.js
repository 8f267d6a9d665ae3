// What must not get slower from one release to the next.
import { join, relative } from 'node:path';
import { cli, root } from '../scripts/project.js';
import { buildRelease, RELEASES, removeBuild } from '../test/release/history.js';
import { installBuild, rivals } from './app.js';
import { RELEASE_CHECKERS } from './checkers.js';
import { issueRows } from './issuing.js';
import { mapValues, medians, milliseconds, node, print } from './measure.js';
import { compareServices } from './service.js';

const [LAST, TODAY] = Object.keys(RELEASE_CHECKERS);

export async function released(subject) {
  const { folder } = subject;
  const build = buildRelease(RELEASES.at(-1));
  try {
    installBuild(folder, 'licsign-last', build);
    print('Warm check', 'ms', await medians(7, rivals(folder, RELEASE_CHECKERS, 'warm')), LAST);
    print('Cold start', 'ms', await medians(81, rivals(folder, RELEASE_CHECKERS, 'cold')), LAST);

    const programs = { [LAST]: join(build, relative(root, cli)), [TODAY]: cli };
    const issuing = mapValues(programs, (program) => async () => (await issueRows(subject, 5000, program)).rate);
    print('Issuing 5,000 licenses', 'a second', await medians(3, issuing), LAST);
    await compareServices(subject, programs);
    for (const words of ['verify license.xml', 'issue --number 1 --expiry 2999-12-31', 'get 1']) {
      const sample = (program) => {
        const env = { LICSIGN_LEDGER: program === cli ? 'today.db' : 'last.db' };
        return () => milliseconds(() => node([program, ...words.split(' ')], { cwd: folder, env }));
      };
      print(`licsign ${words}, whole process`, 'ms', await medians(41, mapValues(programs, sample)), LAST);
    }
  } finally {
    removeBuild(build);
  }
}
