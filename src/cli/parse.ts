import yargs from 'yargs';
import type { Argv, Options } from 'yargs';
import { quote } from '../format/errors.js';
import { COMMANDS } from './commands.js';
import type { Command } from './commands.js';
import { flagName, FLAGS } from './flags.js';
import type { Arguments, Flag } from './flags.js';
import { misuse } from './usage.js';

/** The package's version, put here by the build. */
declare const VERSION: string;

function parser(words: string[], hint: string): Argv {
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
    .alias('help', 'h')
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .fail((message, error) =>
      misuse(`${(message || error.message).replace(/\s*\n\s*/g, ' ')}. See \`${hint} --help\`.`),
    );
}

/** Handles a command line that names no command. */
function overview(words: string[]): void {
  const group = words[0] === 'key' ? 'key ' : '';
  const program = parser(words, 'licsign')
    .usage('licsign COMMAND [flags]\n\nOffline software licensing. Each command has its own --help.')
    .version(VERSION);
  for (const { name, summary } of COMMANDS)
    if (name.startsWith(group)) program.command(name.replace(' ', '\u00A0'), summary);
  program.example(group ? 'licsign key show' : 'licsign keygen', '');
  if (words.some((word) => ['--help', '-h', '--version'].includes(word))) {
    program.parseSync(words, {}, (_error, _args, output) => console.log(output.replaceAll('\u00A0', ' ')));
    return;
  }
  if (group) misuse('key needs one of: show, export, passphrase. See `licsign key --help`.');
  misuse(`${words.length ? `${quote(words[0])} is not a command` : 'Name a command'}. See \`licsign --help\`.`);
}

/** `--key A B` means two keys only where B cannot be a license: after the files, or in a command that takes none. */
function spreadKeys(command: Command, words: string[]): string[] {
  if (!command.flags.includes('publicKeys') || (command.operands && /^-./.test(words[0] ?? ''))) return words;
  let inKeys = false;
  return words.flatMap((word, index) => {
    if (word.startsWith('-')) inKeys = word === '--key';
    return inKeys && word !== '--key' && words[index - 1] !== '--key' ? ['--key', word] : [word];
  });
}

function optionOf({ kind, choices, help }: Flag): Options {
  if (kind === 'switch') return { type: 'boolean', describe: help };
  return { type: 'string', requiresArg: true, describe: help, ...(choices && { choices }) };
}

function checkOperands({ name, operands = '' }: Command, given: string[]): void {
  const most = operands.includes('...') ? Infinity : operands ? 1 : 0;
  if (/^[A-Z]/.test(operands) && !given.length) misuse(`${name} needs ${operands}. See \`licsign ${name} --help\`.`);
  if (given.length > most)
    misuse(
      `${quote(given[most])} was not expected. Put quotes around a value with spaces, or see \`licsign ${name} --help\`.`,
    );
}

/** yargs would read `--dry-run=1` and `--undo=yes` as off. */
function checkSwitches({ flags }: Command, words: string[]): void {
  for (const key of flags) {
    const flag = `--${flagName(key)}`;
    const valued = words.some((word) => word.startsWith(`${flag}=`) && !/=(true|false)$/.test(word));
    if (valued && (FLAGS[key] as Flag).kind === 'switch')
      misuse(`${flag} takes no value. Give it alone, or leave it out.`);
  }
}

/** Undefined when help or the version was printed and there is nothing to run. */
export function parseCommandLine(given: string[]): [Command, Arguments] | undefined {
  const words = given[0] === 'help' ? [...given.slice(1), '--help'] : given;
  const command = COMMANDS.find(({ name }) => name.split(' ').every((word, index) => words[index] === word));
  if (!command) return void overview(words);

  const { name, operands, summary, flags, example } = command;
  // Operands are not declared to yargs, which would drop a lone "-" and take the word "help" for a request.
  const program = parser(spreadKeys(command, words.slice(name.split(' ').length)), `licsign ${name}`)
    .usage(`licsign ${name}${operands ? ` ${operands}` : ''} [flags]\n\n${summary}.`)
    .epilogue(`Example:\n  licsign ${name} ${example}`)
    .options(Object.fromEntries(flags.map((key) => [flagName(key), optionOf(FLAGS[key])])))
    .version(false)
    .help(false)
    .option('help', { type: 'boolean', alias: 'h', describe: 'Show this help' })
    .strictOptions();
  const parsed = program.parseSync() as Record<string, unknown> & { _: string[] };
  if (parsed.help) return void program.showHelp('log');
  checkSwitches(command, words);
  checkOperands(command, parsed._);

  const args: Record<string, unknown> = { operands: parsed._ };
  for (const key of flags) {
    const value = parsed[flagName(key)];
    if (value === undefined || value === false) continue;
    const isList = (FLAGS[key] as Flag).kind === 'list';
    if (Array.isArray(value) && !isList) misuse(`--${flagName(key)} is given more than once. Give it once.`);
    // An unset shell variable must not switch a check or a restriction off.
    if (value === '') misuse(`--${flagName(key)} is empty. Give it a value, or leave it out.`);
    args[key] = isList ? [value].flat() : value;
  }
  return [command, args as Arguments];
}
