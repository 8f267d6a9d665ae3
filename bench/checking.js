import { generateKeyPairSync } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { verifyLicense } from 'licsign/verifier';
import { loadSigner, signLicense } from 'licsign/issuer';
import { cli } from '../scripts/project.js';
import { HOSTILE } from '../test/support/hostile.js';
import { rivals } from './app.js';
import { CHECKERS, PORTABLE_CHECKERS, RAW, RAW_PACKAGE } from './checkers.js';
import { cpuMilliseconds, ensure, medians, milliseconds, node, print } from './measure.js';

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

/** One reading is the check of a genuine file. The same file, changed and pasted, draws every repair. */
export async function repairs() {
  const pem = {
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  };
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048, ...pem });
  const signer = await loadSigner(privateKey);
  const sample = (input, expected) => () =>
    cpuMilliseconds(async () => {
      const { status } = await verifyLicense(input, { publicKey });
      ensure(status === expected, `a file gave ${status}`);
    });
  const contents = { instructions: '<?a?>'.repeat(60_000), elements: '<a b="c">d</a>'.repeat(30_000) };
  for (const [name, content] of Object.entries(contents)) {
    for (const format of ['xmldsig', 'simple']) {
      const typed = `<license><lic><number>1</number><expiry>never</expiry>${content}</lic></license>`;
      const { text } = await signLicense(typed, { signer, format });
      const changed = text.replace('>1<', '>2<');
      const marked = changed.replaceAll('\n ', '\n>');
      const figures = await medians(7, {
        genuine: sample(text, 'valid'),
        changed: sample(changed, 'bad-signature'),
        'changed, with words after it': sample(`${changed}Regards`, 'bad-signature'),
        'changed, with marks and words': sample(`${marked}Regards`, 'bad-signature'),
        'changed, with marks and a late curly quote': sample(
          marked.replace('</license>', '<a b=“c”/>$&'),
          'bad-signature',
        ),
      });
      print(`Cost of the repairs: ${name}, ${format}`, 'ms CPU', figures, 'genuine');
    }
  }
}
