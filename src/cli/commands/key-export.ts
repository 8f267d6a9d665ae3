import { describeKey, exportPrivateKey, exportPublicKey } from '../../issuer/keys/export.js';
import { naming } from '../../issuer/messages/rewording.js';
import { command } from '../command.js';
import type { Arguments } from '../command.js';
import { ANY_KEY, eitherKey, findPrivateKey } from '../flags/keys.js';
import type { NamedKey } from '../flags/keys.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
import {
  currentSource,
  getPassphrase,
  NEW_PASSPHRASE_FLAGS,
  newSource,
  PASSPHRASE,
  storedPassphrase,
  unlocking,
} from '../flags/passphrase.js';
import { warn } from '../terminal.js';
import { misuse, refuseFlags } from '../usage.js';

const FLAGS = {
  Key: {
    ...ANY_KEY,
    ...PASSPHRASE,
  },
  Export: {
    format: {
      choices: ['pem', 'xml', 'x509', 'pkcs12'],
      help: 'xml is <RSAKeyValue>; x509 is a self-signed certificate (default: pem)',
    },
    private: { kind: 'switch', help: 'Export the private key, not the public one' },
    subject: { help: "The certificate's common name" },
    ...NEW_PASSPHRASE_FLAGS,
  },
  Output: FILE_OUTPUT,
} as const;

type Args = Arguments<typeof FLAGS>;

/** An export keeps the key's own passphrase unless a new one is given. */
async function exportPassphrase(
  args: Args,
  { contents }: NamedKey,
  passphrase: () => Promise<string>,
): Promise<string | null> {
  if (args.noPassphrase && args.format === 'pkcs12')
    misuse('A PKCS#12 file needs a passphrase. Leave out --no-passphrase.');
  if (args.noPassphrase) return null;
  let own: string | undefined;
  await describeKey(contents, { passphrase: async () => (own = await passphrase()) });
  return (
    storedPassphrase(newSource(args)) ??
    own ??
    storedPassphrase(currentSource(args)) ??
    getPassphrase(newSource(args), { confirm: true })
  );
}

export default command({
  summary: 'Write a key in another format',
  example: '--format xml --out public.xml',
  flags: FLAGS,
  async run(args) {
    const { format = 'pem', subject } = args;
    if (format === 'pem' || format === 'xml') refuseFlags(args, ['subject'], 'without a certificate');
    if (!args.private || format === 'xml') refuseFlags(args, ['newPassphraseFile'], 'for a file that is not encrypted');
    const options = { ...unlocking(args), subject };
    checkOutput(args);
    if (!args.private) {
      if (format === 'pkcs12') misuse('A PKCS#12 file holds the private key. Pass --private if you mean to export it.');
      const { name, contents } = format === 'x509' ? findPrivateKey(args.key) : eitherKey(args.key);
      return writeOutput(args, await naming(name, () => exportPublicKey(contents, { ...options, format })));
    }

    if (format === 'x509') misuse('A certificate holds no private key. Leave out --private, or pass --format pkcs12.');
    if (format === 'pkcs12' && !args.out && process.stdout.isTTY)
      misuse('A PKCS#12 file is binary. Name it with --out.');
    const key = findPrivateKey(args.key);
    const exported = await naming(key.name, async () => {
      const newPassphrase = format === 'xml' ? null : await exportPassphrase(args, key, options.passphrase);
      if (newPassphrase === null) warn('The exported private key is not encrypted.');
      return exportPrivateKey(key.contents, { ...options, format, newPassphrase });
    });
    writeOutput(args, exported);
  },
});
