import { existsSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import { describe, readPublicKey, refuseWeakKey } from '../../issuer/keys/public-key.js';
import type { KeyInput } from '../../issuer/keys/types.js';
import { naming } from '../../issuer/messages/rewording.js';
import { variable } from '../variables.js';

export const WEAK_KEY = {
  allowWeakKey: { kind: 'switch', help: 'Accept an RSA key under 2048 bits' },
} as const;

export const PUBLIC_KEYS = {
  key: { kind: 'list', help: 'Public key or certificate; repeat for several (default: keys/public.pem)' },
} as const;

export const ANY_KEY = {
  key: { help: 'Key file (default: the one in keys/)' },
} as const;

export const DEFAULT_PRIVATE_KEY = 'keys/private.pem';
export const DEFAULT_PUBLIC_KEY = 'keys/public.pem';

export interface NamedKey {
  /** For messages: a path, or the variable's name. */
  name: string;
  contents: KeyInput;
}

export function readKeyFile(path: string): NamedKey {
  // The message for a missing file would print the key.
  if (/-BEGIN|<RSAKeyValue|^[\w+/=]{160,}$/.test(path) && !existsSync(path)) {
    fail(
      'usage',
      "A key flag takes a file's path, not the key's text. A private key's text goes in LICSIGN_PRIVATE_KEY.",
    );
  }
  if ((path === DEFAULT_PRIVATE_KEY || path === DEFAULT_PUBLIC_KEY) && !existsSync(path)) {
    fail(
      'read-failed',
      `Cannot read ${path}: there is no such file. Name a key with --key, or make a pair with \`licsign keygen\`.`,
    );
  }
  return { name: path, contents: readWhole(path, MIB) };
}

export function hasKeyInVariable(): boolean {
  return Boolean(variable('LICSIGN_KEY') ?? process.env.LICSIGN_PRIVATE_KEY);
}

export function findPrivateKey(path: string | undefined = variable('LICSIGN_KEY')): NamedKey {
  const text = process.env.LICSIGN_PRIVATE_KEY;
  return path === undefined && text
    ? { name: 'LICSIGN_PRIVATE_KEY', contents: text }
    : readKeyFile(path ?? DEFAULT_PRIVATE_KEY);
}

/** Each as SPKI PEM, which the verifier reads. */
function asPublicKeys(keys: NamedKey[], allowWeakKey: boolean | undefined): Promise<string[]> {
  return Promise.all(
    keys.map(({ name, contents }) =>
      naming(name, () => {
        const key = describe(readPublicKey(contents));
        refuseWeakKey(key, allowWeakKey);
        return key.publicKey;
      }),
    ),
  );
}

export function readPublicKeys(paths: string[] = [DEFAULT_PUBLIC_KEY], allowWeakKey?: boolean): Promise<string[]> {
  return asPublicKeys(paths.map(readKeyFile), allowWeakKey);
}

/** The variable holds the keys' own text as PEM, or their paths, divided as in PATH. */
export function publicKeysIn(name: string, allowWeakKey: boolean | undefined): Promise<string[]> {
  const value = variable(name) ?? '';
  const [, ...blocks] = value.split('-----BEGIN ');
  const keys = blocks.map((block) => ({ name, contents: `-----BEGIN ${block}` }));
  return asPublicKeys(keys.length > 0 ? keys : value.split(delimiter).filter(Boolean).map(readKeyFile), allowWeakKey);
}

/** The public key where it will do, since it needs no passphrase. */
export function eitherKey(path: string | undefined): NamedKey {
  const usePublic = !path && !hasKeyInVariable() && existsSync(DEFAULT_PUBLIC_KEY);
  return usePublic ? readKeyFile(DEFAULT_PUBLIC_KEY) : findPrivateKey(path);
}
