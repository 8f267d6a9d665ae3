// One command's help. yargs takes longer to load than most commands take to run, so only this file uses it.
import yargs from 'yargs';
import type { Options } from 'yargs';
import { flagName } from './command.js';
import type { Flag, NamedCommand } from './command.js';

function optionOf({ kind, choices, help }: Flag, heading: string): Options {
  const shown = { describe: help, group: `${heading}:` };
  if (kind === 'switch') return { ...shown, type: 'boolean' };
  return { ...shown, type: 'string', ...(choices && { choices }) };
}

export function printHelp({ name, operands, summary, flags, example }: NamedCommand): void {
  const options = Object.entries(flags).flatMap(([heading, table]) =>
    Object.entries(table).map(([key, flag]) => [flagName(key), optionOf(flag, heading)] as const),
  );
  yargs([])
    .scriptName('licsign')
    .detectLocale(false)
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .usage(`licsign ${name}${operands ? ` ${operands}` : ''} [flags]\n\n${summary}.`)
    .epilogue(`Example:\n  licsign ${name} ${example}`)
    .options(Object.fromEntries(options))
    .version(false)
    .help(false)
    .option('help', { type: 'boolean', alias: 'h', describe: 'Show this help', group: 'Help:' })
    .showHelp('log');
}
