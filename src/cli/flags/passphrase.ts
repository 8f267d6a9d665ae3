// A passphrase comes from a file, the environment or a hidden prompt. An argument would show in `ps`.
import { decodeAs, unicodeEncoding } from '../../format/encoding.js';
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import type { Values } from '../command.js';
import { variable } from '../variables.js';

export const PASSPHRASE = {
  passphraseFile: { help: 'File that holds the passphrase (default: LICSIGN_PASSPHRASE, then a prompt)' },
} as const;

export const NO_PASSPHRASE = {
  noPassphrase: { kind: 'switch', help: 'Leave the private key unencrypted' },
} as const;

export const NEW_PASSPHRASE_FLAGS = {
  newPassphraseFile: { help: 'File that holds the new passphrase (default: LICSIGN_NEW_PASSPHRASE, then a prompt)' },
  ...NO_PASSPHRASE,
} as const;

interface Source {
  flag: string;
  file: string | undefined;
  variable: string;
  prompt: string;
}

export function currentSource({ passphraseFile }: Values<typeof PASSPHRASE>): Source {
  const file = passphraseFile ?? variable('LICSIGN_PASSPHRASE_FILE');
  return { flag: '--passphrase-file', file, variable: 'LICSIGN_PASSPHRASE', prompt: 'Passphrase' };
}

export function newSource({ newPassphraseFile }: Values<typeof NEW_PASSPHRASE_FLAGS>): Source {
  return {
    flag: '--new-passphrase-file',
    file: newPassphraseFile,
    variable: 'LICSIGN_NEW_PASSPHRASE',
    prompt: 'New passphrase',
  };
}

/** From the file or the environment, without asking. */
export function storedPassphrase({ file, variable: name }: Source): string | undefined {
  if (file === undefined) return process.env[name] || undefined;
  const bytes = readWhole(file, MIB);
  const text =
    decodeAs(unicodeEncoding(bytes), bytes) ??
    fail('bad-encoding', `${file} is not UTF-8. Save the passphrase as UTF-8.`);
  // The first line, as openssl reads it.
  return (
    text.split(/[\r\n]/)[0] ||
    fail('passphrase-needed', `The first line of ${file} is empty. Put the passphrase there.`)
  );
}

async function ask(message: string): Promise<string> {
  const { default: password } = await import('@inquirer/password');
  const theme = process.env.NO_COLOR
    ? { prefix: '?', style: { message: String, help: String, error: String, answer: String } }
    : {};
  return password(
    { message, theme, validate: (text) => text !== '' || 'Type a passphrase.' },
    { output: process.stderr },
  ).catch(() => fail('passphrase-needed', 'Cancelled. Nothing was changed.'));
}

/** A passphrase that is being set is asked for twice. `alternative` names another way out. */
export async function getPassphrase(source: Source, { confirm = false, alternative = '' } = {}): Promise<string> {
  const stored = storedPassphrase(source);
  if (stored) return stored;
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    fail(
      'passphrase-needed',
      `A passphrase is needed. Pass ${source.flag} FILE, set ${source.variable}, or run in a terminal to get a prompt.${alternative}`,
    );
  }
  const typed = await ask(`${source.prompt}:`);
  if (confirm && typed !== (await ask('Once more:')))
    fail('passphrase-needed', 'The two passphrases differ. Nothing was changed; try again.');
  return typed;
}

/** For a private key that is about to be written. */
export function choosePassphrase(source: Source): Promise<string> {
  return getPassphrase(source, { confirm: true, alternative: ' To leave the key unencrypted, pass --no-passphrase.' });
}

/** Asks at most once, and only if the key is encrypted. */
export function unlocking(args: Values<typeof PASSPHRASE>): { passphrase: () => Promise<string> } {
  let asked: Promise<string> | undefined;
  return { passphrase: () => (asked ??= getPassphrase(currentSource(args))) };
}
