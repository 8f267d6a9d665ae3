// words -> the arguments of one command.
import yargs from 'yargs';
import type { Argv, Options } from 'yargs';
import { quote } from '../format/errors.js';
import { flagName, flagsOf } from './command.js';
import type { Arguments, Command, Flag, NamedCommand } from './command.js';
import { nearest } from './nearest.js';
import { misuse } from './usage.js';

function optionOf({ kind, choices, help }: Flag, heading: string): Options {
  const shown = { describe: help, group: `${heading}:` };
  if (kind === 'switch') return { ...shown, type: 'boolean' };
  return { ...shown, type: 'string', requiresArg: true, ...(choices && { choices }) };
}

/** yargs's complaint, with the nearest flag if it is about an unknown one. */
function refuse(command: NamedCommand, complaint: string): never {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(complaint)?.[1];
  const names = [...flagsOf(command).map(([key]) => flagName(key)), 'help'];
  const meant = unknown && nearest(unknown, names);
  const hint = meant ? ` Did you mean --${meant}?` : '';
  misuse(`${complaint.replace(/\s*\n\s*/g, ' ')}.${hint} See \`licsign ${command.name} --help\`.`);
}

function parser(command: NamedCommand, words: string[]): Argv {
  const { name, operands, summary, flags, example } = command;
  const options = Object.entries(flags).flatMap(([heading, table]) =>
    Object.entries(table).map(([key, flag]) => [flagName(key), optionOf(flag, heading)] as const),
  );
  // Operands are not declared to yargs, which would drop a lone "-" and take the word "help" for a request.
  return yargs(words)
    .scriptName('licsign')
    .detectLocale(false)
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .exitProcess(false)
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .fail((message, error) => refuse(command, message || error.message))
    .usage(`licsign ${name}${operands ? ` ${operands}` : ''} [flags]\n\n${summary}.`)
    .epilogue(`Example:\n  licsign ${name} ${example}`)
    .options(Object.fromEntries(options))
    .version(false)
    .help(false)
    .option('help', { type: 'boolean', alias: 'h', describe: 'Show this help', group: 'Help:' })
    .strictOptions();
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

function checkOperands(command: NamedCommand, parsed: Record<string, unknown> & { _: string[] }): void {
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

/** yargs would read `--dry-run=1` and `--undo=yes` as off. */
function checkSwitches(command: Command, words: string[]): void {
  for (const [key, { kind }] of flagsOf(command)) {
    const flag = `--${flagName(key)}`;
    const valued = words.some((word) => word.startsWith(`${flag}=`) && !/=(true|false)$/.test(word));
    if (valued && kind === 'switch') misuse(`${flag} takes no value. Give it alone, or leave it out.`);
  }
}

/** `words` follow the command's name. Undefined when help was printed and there is nothing to run. */
export function parseArguments(command: NamedCommand, words: string[]): Arguments<Command['flags']> | undefined {
  const program = parser(command, spreadKeys(command, words));
  const parsed = program.parseSync() as Record<string, unknown> & { _: string[] };
  if (parsed.help) {
    program.showHelp('log');
    return undefined;
  }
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
