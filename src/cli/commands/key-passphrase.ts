import { resolve } from 'node:path';
import { describeKey, exportPrivateKey } from '../../issuer/keys/export.js';
import { openKeyFile } from '../../issuer/keys/public-key.js';
import type { KeyInput } from '../../issuer/keys/types.js';
import { naming } from '../../issuer/messages/rewording.js';
import { command } from '../command.js';
import { envFiles } from '../env-file.js';
import { ANY_KEY, DEFAULT_PRIVATE_KEY, readKeyFile } from '../flags/keys.js';
import { FORCE, writeOutput } from '../flags/output.js';
import { choosePassphrase, NEW_PASSPHRASE_FLAGS, newSource, PASSPHRASE, unlocking } from '../flags/passphrase.js';
import { say, warn } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

/** A passphrase that did not open the key belongs to another, and must stay. */
async function warnOfEnvFiles(oldKey: KeyInput, newPassphrase: string): Promise<void> {
  for (const { name, variables } of envFiles()) {
    const passphrase = new Map(variables).get('LICSIGN_PASSPHRASE');
    if (!passphrase || passphrase === newPassphrase) continue;
    if (await describeKey(oldKey, { passphrase }).catch(() => undefined))
      warn(`Change LICSIGN_PASSPHRASE in ${name} too, or the service cannot open this key when it next starts.`);
  }
}

export default command({
  summary: "Change a private key's passphrase",
  example: '--key keys/private.pem',
  flags: {
    Key: {
      ...ANY_KEY,
      ...PASSPHRASE,
    },
    'New passphrase': NEW_PASSPHRASE_FLAGS,
    Output: {
      out: { help: 'File to write (default: replace the key file)' },
      ...FORCE,
    },
  },
  async run(args) {
    const { name, contents } = readKeyFile(args.key ?? DEFAULT_PRIVATE_KEY);
    const options = unlocking(args);
    if (args.noPassphrase) refuseFlags(args, ['newPassphraseFile'], 'with --no-passphrase');
    await naming(name, () => describeKey(contents, options));
    if (!args.out && openKeyFile(contents).text.match(/-BEGIN/g)?.length !== 1) {
      misuse(`${name} is not a PEM file with only a key, and the result would be. Name a new file with --out.`);
    }
    const newPassphrase = args.noPassphrase ? null : await choosePassphrase(newSource(args));
    const pem = await naming(name, () => exportPrivateKey(contents, { ...options, format: 'pem', newPassphrase }));
    // The only copy of a key is replaced only by one that is known to open.
    await describeKey(pem, { passphrase: newPassphrase ?? undefined });
    const sameKey = resolve(args.out ?? name) === resolve(name);
    writeOutput({ out: args.out ?? name, force: args.force || !args.out, private: true, sameKey }, pem);
    say('Backups of this key still have the old passphrase.');
    if (sameKey && newPassphrase) await warnOfEnvFiles(contents, newPassphrase);
  },
});
