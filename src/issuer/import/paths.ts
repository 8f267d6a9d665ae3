// The left side of `--map`.
import { fail, quote } from '../../format/errors.js';
import type { Value } from './values.js';

const MOST_LISTED = 200;

export function listed(values: Value[]): string {
  const labels = values.slice(0, MOST_LISTED).map(({ label }) => label);
  if (values.length > MOST_LISTED) labels.push(`and ${values.length - MOST_LISTED} more`);
  return labels.join(', ');
}

/** The flag that maps a value, ready to paste into a shell. */
export function mapFlag({ label }: Value, target: string): string {
  return /^[\w/.-]+$/.test(label) ? `--map ${label}=${target}` : `--map "${label}=${target}"`;
}

const SPELLINGS: ((value: Value) => string)[] = [
  ({ path, key }) => (key === undefined ? path : `${path}[${key}]`),
  ({ label }) => label,
  ({ keyedLabel }) => keyedLabel,
];

function fitting(source: string, values: Value[], root: string, spell: (value: Value) => string): Value[] {
  const path = `/${source.replace(/^\/+/, '')}`;
  const full = (value: Value): string => `/${root}/${spell(value)}`;
  const exact = values.filter((value) => [`/${spell(value)}`, full(value)].includes(path));
  if (exact.length) return exact;
  return values.filter((value) => [full(value), full(value).replace('/@', '/')].some((name) => name.endsWith(path)));
}

/** A path names a value by its label, or in full, with or without the root, or by its last steps if only one ends so. */
export function locate(source: string, values: Value[], root: string): Value {
  const labelled = values.find(({ label }) => label === source);
  if (labelled) return labelled;
  const found = SPELLINGS.map((spell) => fitting(source, values, root, spell)).find((fits) => fits.length) ?? [];
  const [only, second] = found;
  if (only && !second) return only;
  const choice = second ? `Name one of these: ${listed(found)}` : `The signed values are: ${listed(values)}`;
  fail('invalid-terms', `--map names ${quote(source)}, which fits ${found.length} signed values. ${choice}.`);
}
