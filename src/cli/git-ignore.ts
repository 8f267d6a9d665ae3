import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../format/errors.js';
import { say, warn } from './terminal.js';

interface Ignored {
  what: string;
  reason: string;
  patterns: string[];
}

/** Adds to a .gitignore that is there already. The files are worth having even where this fails. */
export function keepOutOfGit(folder: string, { what, reason, patterns }: Ignored): void {
  const path = join(folder, '.gitignore');
  try {
    const earlier = existsSync(path) ? readFileSync(path, 'utf8') : '';
    const lacking = patterns.filter((pattern) => !earlier.split(/\r?\n/).includes(pattern));
    if (lacking.length === 0) return;
    appendFileSync(path, `${earlier && '\n'}# ${reason}\n${lacking.join('\n')}\n`);
    say(`${path} keeps ${what} out of git.`);
  } catch (error) {
    warn(`Cannot write ${path} (${errorCode(error)}). Keep ${what} out of git yourself.`);
  }
}

export function keepKeyOutOfGit(folder: string): void {
  const reason = 'Whoever has the private key can sign licenses.';
  keepOutOfGit(folder, { what: 'the private key', reason, patterns: ['/private*.pem'] });
}
