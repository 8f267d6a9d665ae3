import { fail, quote } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { checkFieldName } from '../terms/check.js';
import { loosely, sameHeading, termResembled } from '../terms/slips.js';
import { findTarget, mappedTarget } from '../terms/targets.js';
import type { Target } from '../terms/targets.js';
import type { Table } from './table.js';

export interface Column extends Target {
  index: number;
  heading: string;
}

/** Other plain names for a term. They count only when no column has the term's own. */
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

export function isKnownHeading(heading: string, map: Record<string, string>): boolean {
  // A whole line under the wrong delimiter must not pass for one name.
  const plain = !/[,;\t|]/.test(heading) && (findTarget(heading) !== undefined || ALIASES.has(loosely(heading)));
  return plain || Object.keys(map).some((source) => heading !== '' && sameHeading(source, heading));
}

function refuse(message: string): never {
  fail('invalid-table', message);
}

/** What each column means, and the headings of those that mean nothing. */
export function mapColumns(
  { header, rows }: Table,
  map: Record<string, string>,
  warnings: Warnings,
): { columns: Column[]; ignored: string[] } {
  const mapped = new Map<number, Target>();
  for (const [source, target] of Object.entries(map)) {
    const exact = header.includes(source);
    const found = header.flatMap((heading, index) =>
      (exact ? heading === source : sameHeading(heading, source)) ? [index] : [],
    );
    if (!found.length)
      refuse(`--map names the column ${quote(source)}, and the file has only: ${header.filter(Boolean).join(', ')}.`);
    for (const index of found) mapped.set(index, mappedTarget(target));
  }
  const claimed = header.map((heading, index) => mapped.get(index) ?? findTarget(heading));

  const columns: Column[] = [];
  const ignored: string[] = [];
  header.forEach((heading, index) => {
    const isFree = (term: string | undefined): term is string =>
      !!term && term !== 'issued' && !claimed.some((other) => other?.kind === 'term' && other.name === term);
    const alias = ALIASES.get(loosely(heading));
    const target = claimed[index] ?? (isFree(alias) ? { kind: 'term' as const, name: alias } : undefined);
    const resembled = termResembled(heading);
    if (!target && isFree(resembled)) {
      refuse(
        `The column ${quote(heading)} looks like ${resembled}. Pass --map "${heading}=${resembled}", or --map "${heading}=ignore".`,
      );
    }
    if (!target || target.kind === 'ignore') {
      if (heading || rows.some(({ cells }) => cells[index])) ignored.push(heading || `column ${index + 1}`);
      return;
    }
    const twin = columns.find(({ kind, name }) => kind === target.kind && name === target.name);
    if (twin)
      refuse(
        `The columns ${quote(twin.heading)} and ${quote(heading)} both give ${target.name}. Remove one, or --map it to ignore.`,
      );
    if (target.kind === 'field') checkFieldName(target.name, warnings);
    columns.push({ ...target, index, heading });
  });
  if (!columns.length && rows.length)
    refuse('No column is a term. Name the columns as terms, or pass --map "Heading=term".');
  return { columns, ignored };
}
