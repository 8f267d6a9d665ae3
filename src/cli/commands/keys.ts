import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkWritable, writeFile } from '../../issuer/files/disk.js';
import { describeKey, exportPrivateKey, exportPublicKey } from '../../issuer/keys/export.js';
import { generateKeys } from '../../issuer/keys/generate.js';
import { openKeyFile } from '../../issuer/keys/public-key.js';
import type { UnlockOptions } from '../../issuer/keys/types.js';
import { naming } from '../../issuer/messages/rewording.js';
import type { Arguments } from '../flags.js';
import { DEFAULT_PRIVATE_KEY, DEFAULT_PUBLIC_KEY, findPrivateKey, readKeyFile } from '../key-files.js';
import type { NamedKey } from '../key-files.js';
import { checkOutput, OWNER_ONLY, writeOutput } from '../output.js';
import { currentSource, getPassphrase, newSource, storedPassphrase } from '../secrets.js';
import { jsonLine, printLine, printTable, say, warn } from '../terminal.js';
import { countFlag, misuse, refuseFlags } from '../usage.js';

const SETTING = { confirm: true, alternative: ' To leave the key unencrypted, pass --no-passphrase.' };

function unlocking(args: Arguments): UnlockOptions {
  let asked: Promise<string> | undefined;
  return { passphrase: () => (asked ??= getPassphrase(currentSource(args))) };
}

/** The public key where it will do, since it needs no passphrase. */
function eitherKey({ anyKey }: Arguments): NamedKey {
  const usePublic = !anyKey && !process.env.LICSIGN_PRIVATE_KEY && existsSync(DEFAULT_PUBLIC_KEY);
  return usePublic ? readKeyFile(DEFAULT_PUBLIC_KEY) : findPrivateKey(anyKey);
}

export async function keygen(args: Arguments): Promise<void> {
  const { keyFolder = 'keys', force, noPassphrase } = args;
  if (noPassphrase) refuseFlags(args, ['passphraseFile'], 'with --no-passphrase');
  const bits = countFlag(args, 'bits');
  const [privatePath, publicPath] = [join(keyFolder, 'private.pem'), join(keyFolder, 'public.pem')];
  for (const path of [privatePath, publicPath]) if (existsSync(path)) checkWritable(path, force);
  const passphrase = noPassphrase ? null : await getPassphrase(currentSource(args), SETTING);
  const keys = await generateKeys({ passphrase, algorithm: args.keyAlgorithm, bits });
  checkWritable(privatePath, force);
  writeFile(privatePath, keys.privateKey, { replace: force, mode: OWNER_ONLY });
  writeFile(publicPath, keys.publicKey, { replace: force });
  say(`Made key ${keys.keyId} (${keys.algorithm.toUpperCase()}, ${keys.bits} bits).`);
  say(`Ship ${publicPath} inside your app.`);
  say(
    `Back up ${privatePath}${noPassphrase ? '' : ' and its passphrase'}. Never ship or commit it: it signs your licenses.`,
  );
  if (noPassphrase) warn(`${privatePath} is not encrypted.`);
}

export async function show(args: Arguments): Promise<void> {
  const { name, contents } = eitherKey(args);
  const key = await naming(name, () => describeKey(contents, unlocking(args)));
  if (args.json) printLine(jsonLine(key));
  else
    printTable([
      ['File', name],
      ['Key id', key.keyId],
      ['Algorithm', key.algorithm === 'rsa' ? 'RSA' : 'ECDSA P-256'],
      ['Size', `${key.bits} bits`],
    ]);
}

/** An export keeps the key's own passphrase unless a new one is given. */
async function exportPassphrase(
  args: Arguments,
  { contents }: NamedKey,
  { passphrase }: UnlockOptions,
): Promise<string | null> {
  if (args.noPassphrase && args.keyFormat === 'pkcs12')
    misuse('A PKCS#12 file needs a passphrase. Leave out --no-passphrase.');
  if (args.noPassphrase) return null;
  let own: string | undefined;
  await describeKey(contents, { passphrase: async () => (own = await (passphrase as () => Promise<string>)()) });
  return (
    storedPassphrase(newSource(args)) ??
    own ??
    storedPassphrase(currentSource(args)) ??
    getPassphrase(newSource(args), { confirm: true })
  );
}

export async function exportKey(args: Arguments): Promise<void> {
  const { keyFormat: format = 'pem', subject } = args;
  if (format === 'pem' || format === 'xml') refuseFlags(args, ['subject'], 'without a certificate');
  if (!args.private || format === 'xml') refuseFlags(args, ['newPassphraseFile'], 'for a file that is not encrypted');
  const options = { ...unlocking(args), subject };
  checkOutput(args);
  if (!args.private) {
    if (format === 'pkcs12') misuse('A PKCS#12 file holds the private key. Pass --private if you mean to export it.');
    const { name, contents } = format === 'x509' ? findPrivateKey(args.anyKey) : eitherKey(args);
    return writeOutput(args, await naming(name, () => exportPublicKey(contents, { ...options, format })));
  }

  if (format === 'x509') misuse('A certificate holds no private key. Leave out --private, or pass --format pkcs12.');
  if (format === 'pkcs12' && !args.out && process.stdout.isTTY) misuse('A PKCS#12 file is binary. Name it with --out.');
  const key = findPrivateKey(args.anyKey);
  const exported = await naming(key.name, async () => {
    const newPassphrase = format === 'xml' ? null : await exportPassphrase(args, key, options);
    if (newPassphrase === null) warn('The exported private key is not encrypted.');
    return exportPrivateKey(key.contents, { ...options, format, newPassphrase });
  });
  writeOutput(args, exported);
}

export async function changePassphrase(args: Arguments): Promise<void> {
  const { name, contents } = readKeyFile(args.anyKey ?? DEFAULT_PRIVATE_KEY);
  const options = unlocking(args);
  if (args.noPassphrase) refuseFlags(args, ['newPassphraseFile'], 'with --no-passphrase');
  await naming(name, () => describeKey(contents, options));
  if (!args.outKey && openKeyFile(contents).text.match(/-BEGIN/g)?.length !== 1) {
    misuse(`${name} is not a PEM file with only a key, and the result would be. Name a new file with --out.`);
  }
  const newPassphrase = args.noPassphrase ? null : await getPassphrase(newSource(args), SETTING);
  const pem = await naming(name, () => exportPrivateKey(contents, { ...options, format: 'pem', newPassphrase }));
  // The only copy of a key is replaced only by one that is known to open.
  await describeKey(pem, { passphrase: newPassphrase ?? undefined });
  writeOutput({ out: args.outKey ?? name, force: args.force || !args.outKey, private: true }, pem);
  say('Backups of this key still have the old passphrase.');
}
