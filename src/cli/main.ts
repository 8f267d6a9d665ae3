import { LicsignError } from '../format/errors.js';
import { CATALOG, loadAll } from './catalog.js';
import { loadEnvFiles } from './env-file.js';
import { overview } from './overview.js';
import { parseArguments } from './parse.js';
import { complain } from './terminal.js';
import { misuse } from './usage.js';

/** The errors that mean a license or a sale was refused, not that the command was wrong. */
const REFUSALS = ['seats-taken', 'revoked', 'sale-failed'];

// A reader such as `head` may close the pipe early. Any other failure to print is a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  complain(`Cannot write to standard output: ${error.message}.`);
  process.exit(2);
});

// Messages are only about the work. With nobody to read them, it still counts as done.
process.stderr.on('error', () => undefined);

/** Anywhere else, a message or a file's name would show its password. */
function refuseStrayUrl(words: string[]): void {
  const isLedger = (word: string, index: number): boolean =>
    words[index - 1] === '--ledger' || (index > 0 && word.startsWith('--ledger='));
  if (words.some((word, index) => /postgres(ql)?:\/\//i.test(word) && !isLedger(word, index)))
    misuse("A postgres:// URL belongs after the command's --ledger, or in LICSIGN_LEDGER.");
}

async function run(given: string[]): Promise<number | void> {
  const words = given[0] === 'help' ? [...given.slice(1), '--help'] : given;
  refuseStrayUrl(words);
  const listing = CATALOG.find(({ name }) => name.split(' ').every((word, index) => words[index] === word));
  if (!listing) return overview(words);
  const command = await listing.load();
  const args = parseArguments(command, words.slice(command.name.split(' ').length));
  if (!command.ignoresEnvFile) loadEnvFiles();
  if (args) return command.run(args, loadAll);
  const { printHelp } = await import('./help.js');
  printHelp(command);
}

try {
  process.exitCode = (await run(process.argv.slice(2))) ?? 0;
} catch (error) {
  const known = error instanceof LicsignError;
  complain(error instanceof Error ? error.message : String(error), known && error.code === 'invalid-rows');
  process.exitCode = known && REFUSALS.includes(error.code) ? 1 : 2;
}
