// An app's start with a long revocation list, which the first release signs.
import { randomInt } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildRelease, RELEASES, removeBuild } from '../test/release/history.js';
import { installBuild, runRival } from './app.js';
import { LIST_CHECKERS } from './checkers.js';
import { printMedians } from './measure.js';
import { TERMS } from './subject.js';

const [RELEASED, TODAY] = Object.keys(LIST_CHECKERS);

async function compare(title, rounds, samples) {
  const figures = { elapsed: ['to the first verdict', 'ms'], megabytes: ['peak memory', 'MB'] };
  await printMedians(title, rounds, samples, figures);
}

export async function revoked({ folder, privateKey }) {
  const build = buildRelease(RELEASES[0]);
  try {
    installBuild(folder, 'licsign-released', build);
    const { loadSigner, signRevocations } = createRequire(join(build, 'package.json'))('licsign/issuer');
    const signer = await loadSigner(privateKey);
    const writeList = async (length) => {
      const numbers = new Set();
      while (numbers.size < length - 1) numbers.add(String(randomInt(1e11, 1e12)));
      writeFileSync(join(folder, 'revocations.xml'), await signRevocations([...numbers, TERMS.number], { signer }));
    };
    const start = (name, nodeFlags) => () => runRival(folder, name, 'cold', nodeFlags);

    await writeList(100_000);
    await compare('100,000 revoked numbers', 11, { [RELEASED]: start(RELEASED), [TODAY]: start(TODAY) });
    await writeList(1_000_000);
    await compare('A million revoked numbers', 3, {
      [`${RELEASED}, under a 4 GB heap`]: start(RELEASED, ['--max-old-space-size=4096']),
      [`${TODAY}, under a 256 MB heap`]: start(TODAY, ['--max-old-space-size=256']),
    });
  } finally {
    removeBuild(build);
  }
}
