import { fileURLToPath } from 'node:url';
import { verifyLicense } from 'licsign/verifier';
import { cli } from '../scripts/project.js';
import { HOSTILE } from '../test/support/hostile.js';
import { rivals } from './app.js';
import { CHECKERS, PORTABLE_CHECKERS, RAW, RAW_PACKAGE } from './checkers.js';
import { ensure, medians, milliseconds, node, print } from './measure.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export async function warm({ folder }) {
  const figures = await medians(11, rivals(folder, CHECKERS, 'warm'));
  print('Warm check, key imported once', 'ms', figures, RAW);
  const { licsign, 'licsign checkLicense': checkLicense } = figures;
  print('checkLicense, warm', 'ms', { 'createVerifier().verify': licsign, checkLicense }, 'createVerifier().verify');
}

export async function cold({ folder }) {
  const all = {
    ...rivals(folder, CHECKERS, 'cold'),
    'licsign, the import alone': rivals(folder, CHECKERS, 'import').licsign,
  };
  print('Cold start: import, load the key, first check', 'ms', await medians(41, all), RAW_PACKAGE);
}

export async function portable({ folder }) {
  const [forge] = Object.keys(PORTABLE_CHECKERS);
  print('Portable check, warm', 'ms', await medians(5, rivals(folder, PORTABLE_CHECKERS, 'warm')), forge);
  print('Portable check, cold', 'ms', await medians(21, rivals(folder, PORTABLE_CHECKERS, 'cold')), forge);
}

export async function command({ folder }) {
  const whole = (words) => () => milliseconds(() => node(words, { cwd: folder }));
  const figures = await medians(41, {
    'empty yargs program': whole([here('empty-yargs.js'), 'verify']),
    'licsign verify': whole([cli, 'verify', 'license.xml']),
  });
  print('Whole process', 'ms', figures, 'empty yargs program');
}

export async function growth({ publicKey, xml, simple }) {
  console.log('\nHostile input: time at 1 MB, and its ratio to the time at 250 KB (linear is 4, quadratic 16)');
  for (const [name, build] of Object.entries(HOSTILE)) {
    const cells = [];
    for (const [format, file] of Object.entries({ xmldsig: xml, simple })) {
      const sample = (input) => () =>
        milliseconds(async () => {
          const { valid, status } = await verifyLicense(input, { publicKey });
          ensure(status !== 'too-large' && (!valid || name === 'comments'), `${name} gave ${status}`);
        });
      const { small, large } = await medians(5, {
        small: sample(build(file, 250_000)),
        large: sample(build(file, 1_000_000)),
      });
      cells.push(`${format} ${large.toFixed(0).padStart(5)} ms ${(large / small).toFixed(1).padStart(5)}x`);
    }
    console.log(`  ${name.padEnd(22)}${cells.join('    ')}`);
  }
}
