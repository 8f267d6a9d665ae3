import { fail } from '../../format/errors.js';
import { decodeInput } from '../files/decode.js';
import type { DecodeOptions } from '../files/decode.js';
import { loosely } from '../terms/slips.js';
import type { User } from '../terms/types.js';
import { readCsv } from './csv.js';
import { listRows } from './table.js';

const NAME = /^(name|user|username|login)$/;
const isPassword = (heading: string): boolean =>
  /^(pass(word|wort)?|pwd|kennwort|motdepasse|wachtwoord)$/.test(loosely(heading));
const isKnown = (heading: string): boolean => NAME.test(loosely(heading)) || isPassword(heading);

/** Reads CSV of names and optional passwords. The header `name,password` may be left out. */
export function readUsers(input: string | Uint8Array, options: DecodeOptions = {}): User[] {
  // Messages about the encoding quote a word, which could be a password.
  const hidden = (message: string): string => message.replace(/"[^"]*" on line/, 'a word on line');
  let text: string;
  try {
    text = decodeInput(input, {
      encoding: options.encoding,
      onWarning: (message) => options.onWarning?.(hidden(message)),
    });
  } catch (error) {
    fail('bad-encoding', hidden((error as Error).message));
  }
  // A header taken for a row would be a login that anyone can guess.
  const lines = text
    .replace(/^sep=.*/i, '')
    .trimStart()
    .split('\n', 20);
  const hasHeader = lines.some((line, index) => {
    const cells = line.split(/[,;\t|]/);
    const named = cells.some((cell) => NAME.test(loosely(cell)));
    if (/^(user)?name$/.test(loosely(cells[0]!))) return true;
    return index === 0 ? cells.some(isPassword) || (named && cells.length === 1) : named && cells.some(isPassword);
  });
  if (!hasHeader) options.onWarning?.('The file has no header name,password, so its first row is taken as a user.');
  const delimiter = /^sep=(.)/i.exec(text)?.[1] ?? /[,;\t]/.exec(text.replace(/"[^"]*"/g, ''))?.[0] ?? ',';
  const table = readCsv(hasHeader ? text : `name${delimiter}password\n${text.replace(/^sep=.*/i, '')}`, {
    ...options,
    isKnown,
    noHeader: 'There is no name column. Start the file with the row name,password.',
    keepSpace: true,
  });
  const rowOf = (row: number): number => (hasHeader ? row : row - 1);
  const [fault] = table.faults;
  if (fault) fail('invalid-table', `row ${rowOf(fault.row)}: ${fault.message}`);

  const nameAt = table.header.findIndex((heading) => NAME.test(loosely(heading)));
  const passwordAt = table.header.findIndex(isPassword);
  const unknown = table.header.filter((heading, index) => heading && index !== nameAt && index !== passwordAt);
  if (unknown.length)
    fail(
      'invalid-table',
      `The columns must be name and password. Remove or rename: ${unknown.join(', ')}. If that row is a user, put the row name,password above it.`,
    );
  if (!table.rows.length) fail('invalid-table', 'There are no users in the file. List one a row.');
  const open = table.rows.filter(({ cells }) => !cells[passwordAt]).map(({ row }) => rowOf(row));
  if (open.length && open.length < table.rows.length) {
    options.onWarning?.(`There is no password on ${listRows(open)}, so the name alone will do as a login.`);
  }
  return table.rows.map(({ row, cells }) => {
    const [name = '', password = ''] = [cells[nameAt], cells[passwordAt]] as (string | undefined)[];
    if (!name.trim()) fail('invalid-table', `row ${rowOf(row)}: there is no name. Complete this row or remove it.`);
    if (password !== password.trim())
      options.onWarning?.(`The password on row ${rowOf(row)} starts or ends with a space, which was kept.`);
    return { name: name.trim(), password: password || undefined };
  });
}
