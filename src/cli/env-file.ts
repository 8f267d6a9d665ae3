// The file of variables that `licsign init` writes, and that every command reads.
import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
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

function readEnvFile(name: string): EnvFile | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(name);
  } catch {
    // It is missing, a Python environment's folder, or another user's, as in a container that was given its variables.
    return undefined;
  }
  // Node 20 loses the setting after a line of spaces.
  const text = decode(bytes).replace(/\s*[\r\n]\s*/g, '\n');
  const variables = Object.entries(parseEnv(text) as Record<string, string>)
    // Node 20 takes a line without an equals sign for the start of the next name.
    .map(([key, value]): [string, string] => [key.slice(key.lastIndexOf('\n') + 1).trim(), value]);
  return {
    name,
    isMarked: text.includes(ENV_MARK),
    variables: variables.filter(([key]) => key.startsWith('LICSIGN_')),
  };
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
