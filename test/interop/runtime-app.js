// An app that holds the packed packages, the frozen fixtures and the checks to run on them, with the right answers.
import { isUtf8 } from 'node:buffer';
import { cpSync, mkdirSync } from 'node:fs';
import { expect } from 'vitest';
import { machineFingerprint } from '../../dist/verifier-node.js';
import { npmSettings } from '../package/tarballs.js';
import { workspace } from '../support/cli.js';
import { cases, fixture } from '../support/fixtures.js';

const verdicts = (some) => some.map(({ file, expected }) => `${file} ${expected}`);

/** What the function of each name in checks/ must give. */
export const EXPECTED = {
  standard: { statuses: verdicts(cases), decrypted: [...fixture('formats/xmldsig-rsa.xml')], logins: [true, false] },
  portable: { fromBytes: verdicts(cases), fromText: verdicts(cases.filter(({ input }) => isUtf8(input))) },
  install: {
    statuses: ['not-found', 'valid', 'valid', 'valid'],
    storedAtPath: [true, true],
    kept: 1,
    inForce: 'Škoda & Müller (example) €',
    fingerprint: machineFingerprint({ product: 'Atlas', id: 'example' }),
  },
  clock: { statuses: ['valid', 'valid', 'clock-rollback'], warnings: [] },
};

/** What `rejections` must give where `name` is missing. */
export function noCrypto(name) {
  const error = {
    code: 'no-crypto',
    message: expect.stringMatching(new RegExp(`${name}.* is missing.*licsign-verifier/portable`)),
  };
  return { verifyLicense: error, decryptLicense: error, verifyUser: error };
}

let given;

/** No frozen license both expires and runs today, so the trial is made here. */
function makeGiven() {
  const vendor = workspace();
  vendor.ok('keygen --algorithm ecdsa --no-passphrase');
  const plain = fixture('formats/xmldsig-rsa.xml');
  return JSON.stringify({
    cases: cases.map(({ file, input, options }) => ({
      file,
      options,
      input: [...input],
      text: isUtf8(input) ? input.toString() : undefined,
    })),
    publicKey: fixture('keys/rsa.pem').toString(),
    users: fixture('statuses/users.xml').toString(),
    perpetual: fixture('statuses/perpetual.xml').toString(),
    encrypted: vendor.ok('encrypt -', { input: plain, env: { LICSIGN_PASSPHRASE: 'hello world' } }),
    trial: vendor.ok('issue --product Atlas --edition Trial --days 30'),
    trialKey: vendor.read('keys/public.pem'),
  });
}

/**
 * `install` holds words for `npm install`: pinned tools, and a tarball whose dependencies are needed. Outside CI, the
 * test is skipped when they do not install. The packages are otherwise unpacked without their dependencies.
 */
export function appWith(tarballs, { install = [], skip } = {}) {
  const space = workspace();
  space.write('package.json', '{}');
  try {
    const words = ['install', '--no-audit', '--no-fund', '--prefer-offline', ...install];
    if (install.length > 0) space.execOk('npm', words, { env: npmSettings });
  } catch (error) {
    if (process.env.CI) throw error;
    skip(`This does not install here: ${install.join(' ')}`);
  }
  for (const [name, tarball] of Object.entries({ licsign: tarballs.licsign, 'licsign-verifier': tarballs.verifier })) {
    const folder = space.path('node_modules', name);
    mkdirSync(folder, { recursive: true });
    space.execOk('tar', ['-xzf', tarball, '-C', folder, '--strip-components', '1']);
  }
  cpSync(new URL('checks', import.meta.url), space.folder, { recursive: true });
  given ??= makeGiven();
  space.write('given.cjs', `module.exports = ${given};`);
  return space;
}

/** A program that loads these modules, each under its key, by `import` or by `require`. */
export function program(loading, modules, body) {
  const own = { given: './given.cjs', verdicts: './verdicts.cjs' };
  const lines = Object.entries({ ...own, ...modules }).map(([name, from]) => {
    if (loading === 'require') return `const ${name} = require('${from}');`;
    return `import ${from.endsWith('.cjs') ? name : `* as ${name}`} from '${from}';`;
  });
  return [...lines, body].join('\n');
}

export const EXTENSIONS = { import: 'mjs', require: 'cjs' };

/** Runs every check on the package whose default entry is `name`, and prints what `EXPECTED` holds. */
export function everyCheck(loading, name) {
  return program(
    loading,
    { files: './files.cjs', standard: name, portable: `${name}/portable`, node: `${name}/node` },
    `(async () => console.log(JSON.stringify({
      standard: await verdicts.standard(standard, given),
      portable: verdicts.portable(portable, given),
      install: await files.install(node, given),
      clock: await files.clock(node, given),
    })))();`,
  );
}
