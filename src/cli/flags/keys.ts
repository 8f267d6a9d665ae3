import { existsSync } from 'node:fs';
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import { describe, readPublicKey, refuseWeakKey } from '../../issuer/keys/public-key.js';
import type { KeyInput } from '../../issuer/keys/types.js';
import { naming } from '../../issuer/messages/rewording.js';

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

export function findPrivateKey(path: string | undefined): NamedKey {
  const text = process.env.LICSIGN_PRIVATE_KEY;
  return path === undefined && text
    ? { name: 'LICSIGN_PRIVATE_KEY', contents: text }
    : readKeyFile(path ?? DEFAULT_PRIVATE_KEY);
}

/** Each as SPKI PEM, which the verifier reads. */
export function readPublicKeys(paths: string[] = [DEFAULT_PUBLIC_KEY], allowWeakKey?: boolean): Promise<string[]> {
  return Promise.all(
    paths.map(readKeyFile).map(({ name, contents }) =>
      naming(name, () => {
        const key = describe(readPublicKey(contents));
        refuseWeakKey(key, allowWeakKey);
        return key.publicKey;
      }),
    ),
  );
}

/** The public key where it will do, since it needs no passphrase. */
export function eitherKey(path: string | undefined): NamedKey {
  const usePublic = !path && !process.env.LICSIGN_PRIVATE_KEY && existsSync(DEFAULT_PUBLIC_KEY);
  return usePublic ? readKeyFile(DEFAULT_PUBLIC_KEY) : findPrivateKey(path);
}
