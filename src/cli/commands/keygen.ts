import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkWritable, OWNER_ONLY, writeFile } from '../../issuer/files/disk.js';
import { generateKeys } from '../../issuer/keys/generate.js';
import { command } from '../command.js';
import { FORCE, keepCopy } from '../flags/output.js';
import { choosePassphrase, currentSource, NO_PASSPHRASE, PASSPHRASE } from '../flags/passphrase.js';
import { keepKeyOutOfGit } from '../git-ignore.js';
import { say, warn } from '../terminal.js';
import { countFlag, refuseFlags } from '../usage.js';

export default command({
  summary: 'Make a key pair',
  example: '--out keys',
  flags: {
    Key: {
      algorithm: { choices: ['rsa', 'ecdsa'], help: 'Kind of key (default: rsa)' },
      bits: { help: 'RSA size: 2048, 3072 or 4096 (default: 3072)' },
    },
    Passphrase: {
      ...PASSPHRASE,
      ...NO_PASSPHRASE,
    },
    Output: {
      out: { help: 'Folder to write to (default: keys)' },
      ...FORCE,
    },
  },
  async run(args) {
    const { out: folder = 'keys', force, noPassphrase } = args;
    if (noPassphrase) refuseFlags(args, ['passphraseFile'], 'with --no-passphrase');
    const bits = countFlag(args, 'bits');
    const [privatePath, publicPath] = [join(folder, 'private.pem'), join(folder, 'public.pem')];
    for (const path of [privatePath, publicPath]) if (existsSync(path)) checkWritable(path, force);
    const passphrase = noPassphrase ? null : await choosePassphrase(currentSource(args));
    const keys = await generateKeys({ passphrase, algorithm: args.algorithm, bits });
    checkWritable(privatePath, force);
    const kept = force ? [privatePath, publicPath].filter((path) => existsSync(path)).map(keepCopy) : [];
    if (kept.length > 0) say(`The old key is kept as ${kept.join(' and ')}. Apps in the field trust only that one.`);
    writeFile(privatePath, keys.privateKey, { replace: force, mode: OWNER_ONLY });
    writeFile(publicPath, keys.publicKey, { replace: force });
    say(`Made key ${keys.keyId} (${keys.algorithm.toUpperCase()}, ${keys.bits} bits).`);
    say(`Ship ${publicPath} inside your app.`);
    say(
      `Back up ${privatePath}${noPassphrase ? '' : ' and its passphrase'}. Never ship or commit it: it signs your licenses.`,
    );
    keepKeyOutOfGit(folder);
    if (noPassphrase) warn(`${privatePath} is not encrypted.`);
  },
});
