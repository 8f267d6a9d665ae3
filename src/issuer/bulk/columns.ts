import { fail, quote } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { checkFieldName } from '../terms/check.js';
import { isGiven } from '../terms/given.js';
import { loosely, sameHeading, termResembled } from '../terms/slips.js';
import { findTarget, mappedTarget } from '../terms/targets.js';
import type { Target } from '../terms/targets.js';
import type { Terms } from '../terms/types.js';
import { findColumns, templateOf } from './headings.js';
import type { Template } from './headings.js';
import { findShopColumn, findShopColumns } from './shops/headings.js';
import { textAt } from './table.js';
import type { Cell, Cells, Table } from './table.js';

export interface Column extends Target {
  heading: string;
  /** Undefined for a template. */
  index?: number;
  template?: Template;
  /** Taken by a shop's heading alone, so it must never stop a job. */
  guessed?: boolean;
  /** The index of a column that counts instead, in the rows that fill it. */
  preferred?: number | undefined;
}

export interface ColumnOptions extends Warnings {
  map: Map<string, string>;
  defaults: Terms;
  renewing: boolean;
}

export interface Columns {
  columns: Column[];
  /** The headings of the columns that mean nothing. */
  ignored: string[];
  /** The columns that `map` calls a status. */
  statuses: number[];
}

const KEY = 'activationKey';

/** Targets that are not written into a license. */
const UNSIGNED = ['purchased', 'status', KEY];

/** Other plain names for a term. They count only when no column has the term's own, and no flag gives it. */
const ALIASES = new Map([
  ['licensenumber', 'number'],
  ['licencenumber', 'number'],
  ['expires', 'expiry'],
  ['expirydate', 'expiry'],
  ['expiration', 'expiry'],
  ['expirationdate', 'expiry'],
  ['startdate', 'start'],
  ['productname', 'product'],
  ['emailaddress', 'email'],
]);

/** `named` holds the headings that the caller's options name. */
export function isKnownHeading(heading: string, named: string[]): boolean {
  // A whole line under the wrong delimiter must not pass for one name.
  const plain = !/[,;\t|]/.test(heading) && (findTarget(heading) !== undefined || ALIASES.has(loosely(heading)));
  return plain || named.some((name) => heading !== '' && sameHeading(name, heading));
}

export function indexesOf({ index, template = [], preferred }: Column): number[] {
  if (index !== undefined && preferred !== undefined) return [index, preferred];
  return index === undefined ? template.flatMap((part) => (typeof part === 'string' ? [] : [part.index])) : [index];
}

/** A template is empty when all its cells are. */
export function cellOf(column: Column, cells: Cells): Cell | undefined {
  if (column.preferred !== undefined && textAt(cells, column.preferred)) return cells[column.preferred];
  if (column.index !== undefined) return cells[column.index];
  if (indexesOf(column).every((index) => !textAt(cells, index))) return undefined;
  return column.template?.map((part) => (typeof part === 'string' ? part : textAt(cells, part.index))).join('');
}

export function termColumn(columns: Column[], term: string): Column | undefined {
  return columns.find(({ kind, name }) => kind === 'term' && name === term);
}

function refuse(message: string): never {
  fail('invalid-table', message);
}

function sameTarget(left: Target, right: Target): boolean {
  return left.kind === right.kind && left.name === right.name;
}

function mappedColumns(table: Table, map: Map<string, string>): Column[] {
  return [...map].flatMap(([source, text]): Column[] => {
    const name = UNSIGNED.find((other) => sameHeading(other, text));
    const target: Target = name ? { kind: 'term', name } : mappedTarget(text);
    const template = templateOf(table, source);
    if (template) return [{ ...target, heading: source, template }];
    return findColumns(table, source, '--map').map((found) => ({ ...target, ...found }));
  });
}

function ownTarget({ rows }: Table, heading: string, index: number): Target | undefined {
  if (loosely(heading) !== 'purchased') return findTarget(heading);
  // The word also heads columns of products, and of yes and no.
  const hasDates = rows.some(({ cells }) => /\d[-/. ].*\d{4}|\d{4}[-/.]\d/.test(textAt(cells, index)));
  return hasDates ? { kind: 'term', name: 'purchased' } : undefined;
}

function guessedTarget(heading: string, claimed: Column[], options: ColumnOptions): Target | undefined {
  const name = ALIASES.get(loosely(heading));
  if (!name || termColumn(claimed, name)) return undefined;
  // A shop's name for a product must not replace the one that the customer's app checks.
  if (options.renewing && name !== 'number' && name !== 'expiry') return undefined;
  const rivals = name === 'expiry' ? ['expiry', 'days'] : [name];
  const flag = rivals.find((term) => isGiven(options.defaults[term as keyof Terms]));
  if (!flag) return { kind: 'term', name };
  options.onWarning?.(
    `--${flag} is used, and the column ${quote(heading)} is not. To use the column, pass --map "${heading}=${name}".`,
  );
  return undefined;
}

function checkColumns(columns: Column[], table: Table, warnings: Warnings): void {
  for (const column of columns) {
    const { kind, name, heading } = column;
    const twin = columns.find((other) => sameTarget(other, column));
    if (twin && twin !== column)
      refuse(
        `The columns ${quote(twin.heading)} and ${quote(heading)} both give ${name}. Remove one, or --map it to ignore.`,
      );
    if (kind === 'field') checkFieldName(name, warnings);
    const needsDigits = kind === 'term' && /^number$|Version$/.test(name);
    if (needsDigits && indexesOf(column).some((index) => table.fractional?.has(index)))
      refuse(`The column ${quote(heading)} holds numbers, where 3.10 is 3.1. Format it as text, and enter them again.`);
  }
  if (!columns.length && table.rows.length)
    refuse(
      `No column is a term. Name the columns as terms, or pass --map "Heading=term". The file has: ${table.header.filter(Boolean).join(', ')}.`,
    );
}

/** Keys are taken over only when the vendor says so, and a file shows all its terms to whoever has it. */
function checkKeyColumns(all: Column[], header: string[], { renewing, onWarning }: ColumnOptions): void {
  const isMapped = termColumn(all, KEY) !== undefined;
  if (isMapped && renewing) refuse('A renewal keeps the activation key. Take keys over with `licsign issue --from`.');
  for (const { heading, index } of isMapped || renewing ? [] : findShopColumns(header, 'key')) {
    const use = all.find((column) => indexesOf(column).includes(index));
    if (use?.kind === 'ignore') continue;
    const fate = use ? 'is written into the license files' : 'is not used';
    onWarning?.(
      `The column ${quote(heading)} ${fate}. For customers to activate with those keys, pass --map "${heading}=${KEY}".`,
    );
  }
}

/** What each column means. */
export function mapColumns(table: Table, options: ColumnOptions): Columns {
  const { header, rows } = table;
  const mapped = mappedColumns(table, options.map);
  const claimed = [...mapped];
  header.forEach((heading, index) => {
    const target = ownTarget(table, heading, index);
    const isTaken = (other: Column): boolean =>
      other.index === index || (target !== undefined && sameTarget(other, target) && indexesOf(other).includes(index));
    if (target && !mapped.some(isTaken)) claimed.push({ ...target, index, heading });
  });

  const all = [...claimed];
  const isUsed = (index: number): boolean => all.some((column) => indexesOf(column).includes(index));
  header.forEach((heading, index) => {
    if (claimed.some((column) => column.index === index)) return;
    const target = guessedTarget(heading, claimed, options);
    if (target) all.push({ ...target, index, heading });
    const resembled = termResembled(heading);
    if (!isUsed(index) && resembled && resembled !== 'issued' && !termColumn(claimed, resembled)) {
      refuse(
        `The column ${quote(heading)} looks like ${resembled}. Pass --map "${heading}=${resembled}", or --map "${heading}=ignore".`,
      );
    }
  });

  const email = findShopColumn(header, 'email');
  const lacksEmail = !options.renewing && !termColumn(all, 'email') && !isGiven(options.defaults.email);
  if (lacksEmail && email && !isUsed(email.index)) {
    const recipient = findShopColumns(header, 'recipientEmail').find(({ index }) => !isUsed(index));
    all.push({ kind: 'term', name: 'email', ...email, guessed: true, preferred: recipient?.index });
  }
  checkKeyColumns(all, header, options);

  const statuses = all.filter(({ kind, name }) => kind === 'term' && name === 'status');
  const columns = all
    .filter((column) => column.kind !== 'ignore' && !statuses.includes(column))
    .sort((left, right) => (left.index ?? header.length) - (right.index ?? header.length));
  checkColumns(columns, table, options);
  const read = new Set([...columns, ...statuses].flatMap(indexesOf));
  const ignored = header.flatMap((heading, index) =>
    !read.has(index) && (heading || rows.some(({ cells }) => cells[index])) ? [heading || `column ${index + 1}`] : [],
  );
  return { columns, ignored, statuses: statuses.flatMap(indexesOf) };
}
