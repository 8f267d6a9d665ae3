// words -> the arguments of one command.
import yargsParser from 'yargs-parser';
import { quote } from '../format/errors.js';
import { flagName, flagsOf } from './command.js';
import type { Arguments, Command, NamedCommand } from './command.js';
import { nearest } from './nearest.js';
import { misuse } from './usage.js';

type Parsed = Record<string, unknown> & { _: string[] };

function refuse({ name }: NamedCommand, complaint: string): never {
  misuse(`${complaint} See \`licsign ${name} --help\`.`);
}

function parse(command: NamedCommand, words: string[]): Parsed {
  const flags = flagsOf(command);
  const switches = flags.filter(([, { kind }]) => kind === 'switch').map(([key]) => flagName(key));
  const valued = flags.filter(([, { kind }]) => kind !== 'switch').map(([key]) => flagName(key));
  const { argv, error } = yargsParser.detailed(words, {
    boolean: [...switches, 'help'],
    string: valued,
    // NaN is the parser's word for "needs a value".
    narg: Object.fromEntries(valued.map((name) => [name, NaN])),
    alias: { help: 'h' },
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    },
  });
  if (error)
    refuse(command, `${error.message.replace(/^Not enough arguments following: (.*)/, '--$1 needs a value')}.`);
  return argv as Parsed;
}

function checkNames(command: NamedCommand, parsed: Parsed): void {
  const names = [...flagsOf(command).map(([key]) => flagName(key)), 'help'];
  const unknown = Object.keys(parsed).find((name) => ![...names, 'h', '_'].includes(name));
  if (unknown === undefined) return;
  const meant = nearest(unknown, names);
  refuse(command, `Unknown argument: ${unknown}.${meant ? ` Did you mean --${meant}?` : ''}`);
}

function checkChoices(command: NamedCommand, parsed: Parsed): void {
  for (const [key, { choices }] of flagsOf(command)) {
    if (!choices) continue;
    const given = [parsed[flagName(key)] ?? []].flat() as string[];
    const wrong = given.find((value) => !choices.includes(value));
    if (wrong !== undefined) {
      refuse(command, `--${flagName(key)} cannot be ${quote(wrong)}. Give one of: ${choices.join(', ')}.`);
    }
  }
}

/** `--key A B` means two keys only where B cannot be a license: after the files, or in a command that takes none. */
function spreadKeys(command: Command, words: string[]): string[] {
  if (!command.spreadsKeys || (command.operands && /^-./.test(words[0] ?? ''))) return words;
  let inKeys = false;
  return words.flatMap((word, index) => {
    if (word.startsWith('-')) inKeys = word === '--key';
    return inKeys && word !== '--key' && words[index - 1] !== '--key' ? ['--key', word] : [word];
  });
}

function checkOperands(command: NamedCommand, parsed: Parsed): void {
  const { name, operands = '', insteadOfOperands: flag } = command;
  const given = parsed._;
  const most = operands.includes('...') ? Infinity : Number(operands !== '');
  if (/^[A-Z]/.test(operands) && given.length === 0 && !(flag && parsed[flag])) {
    misuse(`${name} needs ${operands}${flag ? `, or --${flag}` : ''}. See \`licsign ${name} --help\`.`);
  }
  if (given.length > most)
    misuse(
      `${quote(given[most])} was not expected. Put quotes around a value with spaces, or see \`licsign ${name} --help\`.`,
    );
}

/** The parser would read `--dry-run=1` and `--undo=yes` as off. */
function checkSwitches(command: Command, words: string[]): void {
  for (const [key, { kind }] of flagsOf(command)) {
    const flag = `--${flagName(key)}`;
    const valued = words.some((word) => word.startsWith(`${flag}=`) && !/=(true|false)$/.test(word));
    if (valued && kind === 'switch') misuse(`${flag} takes no value. Give it alone, or leave it out.`);
  }
}

/** `words` follow the command's name. Undefined when they ask for help. */
export function parseArguments(command: NamedCommand, words: string[]): Arguments<Command['flags']> | undefined {
  const parsed = parse(command, spreadKeys(command, words));
  checkNames(command, parsed);
  checkChoices(command, parsed);
  if (parsed.help) return undefined;
  checkSwitches(command, words);
  checkOperands(command, parsed);

  const args: Record<string, unknown> = { operands: parsed._, operand: parsed._[0] ?? '' };
  for (const [key, { kind }] of flagsOf(command)) {
    const value = parsed[flagName(key)];
    if (value === undefined || value === false) continue;
    if (Array.isArray(value) && kind !== 'list') misuse(`--${flagName(key)} is given more than once. Give it once.`);
    // An unset shell variable must not switch a check or a restriction off.
    if (value === '') misuse(`--${flagName(key)} is empty. Give it a value, or leave it out.`);
    args[key] = kind === 'list' ? [value].flat() : value;
  }
  return args as Arguments<Command['flags']>;
}
