// The file of variables that `licsign init` writes, and that every command reads.
import { readFileSync, statSync } from 'node:fs';
import { decode } from '../format/encoding.js';

/** The second is for a folder whose .env belongs to the app. */
export const ENV_FILES = ['.env', '.env.licsign'];

/** A .env that was written for another program must not change which ledger or key a command uses. */
export const ENV_MARK = '# licsign reads this file';

export interface EnvFile {
  name: string;
  isMarked: boolean;
  variables: [name: string, value: string][];
}

/**
 * As Compose reads the same file, a comment starts only after a space. Node's own parser would cut a passphrase short
 * at its first #. Nor may a quote within a value end it.
 */
const SETTING =
  /^[ \t]*(?:export[ \t]+)?(\w+)[ \t]*=(?:[ \t]*(?:"((?:\\[^]|[^"\\])*)"|'((?:\\'|[^'])*?)')[ \t]*(?:#.*)?|(.*?)(?:[ \t]#.*)?)$/gm;

export function variablesIn(text: string): EnvFile['variables'] {
  const unescaped = (quoted: string): string =>
    quoted.replace(/\\([n"$\\])/g, (_, escaped: string) => (escaped === 'n' ? '\n' : escaped));
  const settings = [...text.matchAll(SETTING)].map(([, name = '', quoted, literal, bare = '']): [string, string] => [
    name,
    quoted === undefined ? (literal?.replaceAll("\\'", "'") ?? bare.trim()) : unescaped(quoted),
  ]);
  // Of two lines for one name, the later counts.
  return [...new Map(settings)].filter(([name]) => name.startsWith('LICSIGN_'));
}

function readEnvFile(name: string): EnvFile | undefined {
  let text: string;
  try {
    // It may be a Python environment's folder, or a password manager's pipe, which would wait for its user.
    if (!statSync(name).isFile()) return undefined;
    text = decode(readFileSync(name));
  } catch {
    // It is missing, or another user's, as in a container that was given its variables.
    return undefined;
  }
  return { name, isMarked: text.includes(ENV_MARK), variables: variablesIn(text) };
}

export function envFiles(): EnvFile[] {
  return ENV_FILES.flatMap((name) => readEnvFile(name) ?? []);
}

/** What the environment has already stays. */
export function loadEnvFiles(): void {
  for (const { variables } of envFiles().filter(({ isMarked }) => isMarked)) {
    for (const [name, value] of variables) if (value !== '') process.env[name] ??= value;
  }
}
