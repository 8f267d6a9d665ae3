// Flags that are given as variables.
import { quote } from '../format/errors.js';
import { flagName } from './command.js';
import type { Flag, Flags, Values } from './command.js';
import { misuse } from './usage.js';

const SWITCHED: Partial<Record<string, boolean>> = { true: true, 1: true, false: false, 0: false };

export function variableFor(key: string): string {
  return `LICSIGN_${flagName(key).replaceAll('-', '_').toUpperCase()}`;
}

/** An empty one counts as unset, since Compose and systemd have no other way to say so. */
export function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

function valueIn(name: string, { kind, choices }: Flag): string | true | undefined {
  const text = variable(name);
  if (text === undefined) return undefined;
  if (kind === 'switch') {
    const isOn = SWITCHED[text.toLowerCase()];
    if (typeof isOn !== 'boolean') misuse(`${name} must be true or false, not ${quote(text)}.`);
    return isOn || undefined;
  }
  if (choices && !choices.includes(text))
    misuse(`${name} cannot be ${quote(text)}. Give one of: ${choices.join(', ')}.`);
  return text;
}

/** Each of `flags` that the command line lacks is taken from its variable: `--public-url` from `LICSIGN_PUBLIC_URL`. */
export function withVariables<Table extends Flags, Args extends Values<Table>>(args: Args, flags: Table): Args {
  const values = Object.entries(flags).map(([key, flag]) => [key, args[key] ?? valueIn(variableFor(key), flag)]);
  return { ...args, ...Object.fromEntries(values) } as Args;
}
