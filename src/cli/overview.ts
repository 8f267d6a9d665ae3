// A command line that names no command.
import { quote } from '../format/errors.js';
import { CATALOG, loadAll } from './catalog.js';
import { groupsOf } from './command.js';
import type { NamedCommand } from './command.js';
import { nearest } from './nearest.js';
import { printLine } from './terminal.js';
import { misuse } from './usage.js';

/** The package's version, put here by the build. */
declare const VERSION: string;

function printCommands(commands: NamedCommand[]): void {
  const width = Math.max(...commands.map(({ name }) => name.length));
  printLine('licsign COMMAND [flags]\n\nOffline software licensing. Each command has its own --help.');
  for (const task of new Set(commands.map((command) => command.task))) {
    printLine(`\n${task}:`);
    for (const { name, summary } of commands.filter((command) => command.task === task)) {
      printLine(`  ${name.padEnd(width)}  ${summary}`);
    }
  }
  printLine(
    `\nFlags:\n  ${'--version'.padEnd(width)}  Show the version\n  ${'-h, --help'.padEnd(width)}  Show this help`,
  );
  printLine(`\nExample:\n  licsign ${commands[0]?.name}`);
}

function suggestion([first = '', second = '']: string[]): string {
  const names = CATALOG.map(({ name }) => name);
  const meant =
    nearest(
      `${first} ${second}`,
      names.filter((name) => name.includes(' ')),
    ) ??
    nearest(first, names) ??
    names.find((name) => name.endsWith(` ${first}`));
  return meant ? ` Did you mean \`licsign ${meant}\`?` : '';
}

export async function overview(words: string[]): Promise<void> {
  const [first, second] = words;
  const group = groupsOf(CATALOG).get(first ?? '');
  if (words.includes('--help') || words.includes('-h')) {
    return printCommands((await loadAll()).filter(({ name }) => !group || name.startsWith(`${first} `)));
  }
  if (words.includes('--version')) return printLine(VERSION);
  if (first === undefined) misuse('Name a command. See `licsign --help`.');
  if (!group) misuse(`${quote(first)} is not a command.${suggestion(words)} See \`licsign --help\`.`);
  const meant = second && nearest(second, group);
  const hint = meant ? ` Did you mean \`licsign ${first} ${meant}\`?` : '';
  misuse(`${first} needs one of: ${group.join(', ')}.${hint} See \`licsign ${first} --help\`.`);
}
