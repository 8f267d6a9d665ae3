// Which columns the text in --map and --where names.
import { fail, quote } from '../../format/errors.js';
import { sameHeading } from '../terms/slips.js';
import type { Table } from './table.js';

export interface Source {
  index: number;
  heading: string;
}

/** Text and the columns between it, in order. */
export type Template = (string | Source)[];

/** Splits `{A}-{B}` so that the names are at the odd places. */
function piecesOf(source: string): string[] {
  return source.split(/\{([^{}]+)\}/);
}

/** The headings that the left side of a `--map` may stand for. */
export function namesIn(source: string): string[] {
  return [source, ...piecesOf(source).filter((_, place) => place % 2 === 1)];
}

/** By the exact heading, or else loosely. In XML, a path may also be given in full or by its last steps. */
function columnsNamed({ header, rowPath }: Table, name: string): Source[] {
  const path = `/${name.replace(/^\/+/, '')}`;
  const endsSo = (heading: string): boolean =>
    [heading, heading.replace('@', '')].some((steps) => `/${rowPath}/${steps}`.endsWith(path));
  const tests = [(heading: string) => heading === name, (heading: string) => sameHeading(heading, name)];
  const test = [...tests, ...(rowPath ? [endsSo] : [])].find((candidate) => header.some(candidate));
  return header.flatMap((heading, index) => (test?.(heading) ? [{ index, heading }] : []));
}

export function findColumns(table: Table, name: string, flag: string): Source[] {
  const found = columnsNamed(table, name);
  if (found.length) return found;
  fail(
    'invalid-table',
    `${flag} names the column ${quote(name)}, and the file has only: ${table.header.filter(Boolean).join(', ')}.`,
  );
}

export function findColumn(table: Table, name: string, flag: string): Source {
  const found = findColumns(table, name, flag);
  if (found.length === 1 && found[0]) return found[0];
  const headings = found.map(({ heading }) => heading).join(', ');
  fail(
    'invalid-table',
    `${flag} names ${quote(name)}, which fits several columns: ${headings}. Name or keep only one.`,
  );
}

/** Undefined when `source` is a plain heading, which may have braces of its own. */
export function templateOf(table: Table, source: string): Template | undefined {
  const pieces = piecesOf(source);
  if (pieces.length === 1 || table.header.includes(source)) return undefined;
  return pieces.map((piece, place) => (place % 2 === 1 ? findColumn(table, piece, '--map') : piece));
}
