import { LicsignError } from '../format/errors.js';
import { parseCommandLine } from './parse.js';
import { complain } from './terminal.js';

/** The errors that mean a license was refused, not that the command was wrong. */
const REFUSALS = ['seats-taken', 'revoked'];

// A reader such as `head` may close the pipe early. Any other failure to print is a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  complain(`Cannot write to standard output: ${error.message}.`);
  process.exit(2);
});

try {
  const [command, args] = parseCommandLine(process.argv.slice(2)) ?? [];
  if (command && args) process.exitCode = (await (await command.load())(args)) ?? 0;
} catch (error) {
  const known = error instanceof LicsignError;
  complain(error instanceof Error ? error.message : String(error), known && error.code === 'invalid-rows');
  process.exitCode = known && REFUSALS.includes(error.code) ? 1 : 2;
}
