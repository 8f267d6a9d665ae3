// A released build and today's, each reached only through what its package.json publishes.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, inject } from 'vitest';
import { root } from '../../scripts/project.js';
import { buildRelease, inHistory, RELEASES, removeBuild } from './history.js';

function openBuild(folder) {
  const load = createRequire(join(folder, 'package.json'));
  const { bin, exports } = load('./package.json');
  return {
    folder,
    verifier: load('licsign/verifier'),
    webVerifier: load(exports['./verifier'].default.require.default),
    node: load('licsign/verifier/node'),
    issuer: load('licsign/issuer'),
    /** Runs this build's CLI in a workspace, and gives its standard output. Words are split at spaces. */
    cli: (space, words, env) =>
      space.execOk(process.execPath, [join(folder, bin.licsign), ...words.split(' ')], { env }),
  };
}

export const today = openBuild(root);

/**
 * Declares tests once for each release; they are skipped when git lacks its commit. Inside a test, `release` has
 * `verifier`, `webVerifier`, `node`, `issuer`, `cli` and `folder`. Any suite may call this. One that does not run
 * setup.js pays for a build on each call.
 *
 *     eachRelease((release) => {
 *       test('a lease verifies', async () => { await release.verifier.verifyLicense(lease, { publicKey }); });
 *     });
 */
export function eachRelease(declare) {
  for (const commit of RELEASES) {
    describe.skipIf(!inHistory(commit))(`release ${commit.slice(0, 7)}`, () => {
      const release = { commit };
      beforeAll(() => {
        const shared = inject('releaseFolders')?.[commit];
        const folder = shared ?? buildRelease(commit);
        Object.assign(release, openBuild(folder));
        return shared ? undefined : () => removeBuild(folder);
      });
      declare(release);
    });
  }
}
