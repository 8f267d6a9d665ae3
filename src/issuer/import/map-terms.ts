// Signed content -> terms. A value with no term becomes a field; none is dropped unasked.
import { fail, quote } from '../../format/errors.js';
import { isScalarTerm } from '../../format/terms/license.js';
import { canonicalize } from '../../format/xml/canonical.js';
import { isName } from '../../format/xml/write.js';
import { checkConsistent, checkScalar, DATE_TERMS, draftTerms, invalidTerms } from '../terms/check.js';
import type { TermOptions } from '../terms/check.js';
import { warnIfDenial } from '../terms/denials.js';
import { respell } from '../terms/local-dates.js';
import { derivedNumber } from '../terms/numbers.js';
import { isReservedName } from '../terms/slips.js';
import { mappedTarget } from '../terms/targets.js';
import type { Target } from '../terms/targets.js';
import type { Draft, Scalars } from '../terms/types.js';
import type { Authentic } from './authenticate.js';
import { layoutOf } from './layouts.js';
import { listed, locate, mapFlag } from './paths.js';
import { valuesOf } from './values.js';
import type { Value } from './values.js';

export interface MapOptions extends TermOptions {
  /** A path in the old license (`@id`, `Validity/End`) to a term, `feature:NAME`, `field:NAME` or `ignore`. */
  map?: Record<string, string> | undefined;
  /** For licenses that have no expiry of their own. */
  expiry?: string | undefined;
  /** For licenses that name no product. */
  product?: string | undefined;
}

const FALLBACKS = ['expiry', 'product'] as const;
const EXPIRY_WORDS = /expir|until|valid.?to|end.?date/i;

/** A date that its path or its surroundings call an expiry, or else any value whose path does. */
function findLikelyExpiry(values: Value[]): Value | undefined {
  const dated = values.filter(({ text }) => /\d{4}|\d[./-]\d+[./-]\d/.test(text));
  return (
    dated.find(({ label }) => EXPIRY_WORDS.test(label)) ??
    dated.find(({ captions }) => captions.some((caption) => EXPIRY_WORDS.test(caption))) ??
    values.find(({ path, key = '' }) => EXPIRY_WORDS.test(`${path} ${key}`))
  );
}

/** Warns when `--expiry` or `--product` does not apply, since the license has its own. */
export function warnIfKept(own: Pick<Scalars, 'expiry' | 'product'>, options: MapOptions): void {
  for (const name of FALLBACKS) {
    if (options[name] !== undefined && checkScalar(name, options[name], options.dateOrder) !== own[name])
      options.onWarning?.(`It keeps its own ${name}, ${own[name]}.`);
  }
}

function freeFieldName(wanted: string, fields: Record<string, string>): string {
  const spelled = [...wanted].map((char) => (isName(`_${char}`) ? char : '_')).join('');
  const base = !isName(spelled) || isReservedName(spelled) ? `imported.${spelled}` : spelled;
  let name = base;
  for (let count = 2; name in fields; count++) name = `${base}.${count}`;
  return name;
}

/** @internal Left out of the published types, which must not need @types/node. */
export function mapTerms(authentic: Authentic, options: MapOptions): Draft {
  const { map = {}, dateOrder, onWarning } = options;
  const values = valuesOf(authentic.content);
  const layout = layoutOf(authentic);
  const mapped = new Map<Value, Target>(
    Object.entries(map).map(([source, target]) => [
      locate(source, values, authentic.content.local),
      mappedTarget(target),
    ]),
  );
  const isMapped = (term: string): boolean =>
    [...mapped.values()].some(({ kind, name }) => kind === 'term' && name === term);

  const draft = draftTerms({});
  const { scalars } = draft;
  for (const value of values) {
    const known = layout.destination(value);
    const overruled = known?.kind === 'term' && isMapped(known.name);
    const { kind, name } = mapped.get(value) ??
      (overruled ? undefined : known) ?? {
        kind: 'field',
        name: [value.path.replace(/@/g, '').replace(/\//g, '.'), value.key].filter(Boolean).join('.'),
      };
    const twice = (): never =>
      invalidTerms(`It gives ${kind} ${quote(name)} twice. Say with --map where each belongs.`);
    if (kind === 'term') {
      if (!isScalarTerm(name))
        fail('invalid-option', `--map cannot lead to ${name} here. Name a single term, feature:NAME or field:NAME.`);
      if (name in scalars) twice();
      // Other tools count in ticks. Terms carry over to the second.
      const text = DATE_TERMS.includes(name)
        ? respell(name, value.text.trim().replace(/(:\d\d)\.\d{4,}/, '$1'), dateOrder)
        : value.text;
      scalars[name] = checkScalar(name, text, dateOrder);
    } else if (kind === 'field') {
      const field = freeFieldName(name, draft.fields);
      if (field !== name) onWarning?.(`${value.label} became the field ${field}.`);
      draft.fields[field] = value.text;
    } else if (kind !== 'ignore') {
      if (name in draft[`${kind}s`]) twice();
      draft[`${kind}s`][name] = value.text;
      if (kind === 'feature') warnIfDenial(name, value.text, options);
    }
  }

  const likelyExpiry = findLikelyExpiry(values.filter((value) => !mapped.has(value)));
  if (!scalars.expiry && options.expiry !== undefined && likelyExpiry) {
    onWarning?.(
      `${likelyExpiry.label} ${quote(likelyExpiry.text)} looks like its own expiry, and --expiry replaces it. To keep it, pass ${mapFlag(likelyExpiry, 'expiry')}.`,
    );
  }
  for (const name of FALLBACKS) {
    if (options[name] !== undefined) scalars[name] ??= checkScalar(name, options[name], dateOrder);
  }
  warnIfKept(scalars, options);
  if (layout.perpetualByDefault) scalars.expiry ??= 'never';
  if (!scalars.expiry) {
    invalidTerms(
      `It is authentic, but its expiry is unknown. Pass --map PATH=expiry (and PATH=number), or --expiry DATE. The signed values are: ${listed(values)}.`,
    );
  }
  if (!scalars.number) {
    scalars.number = derivedNumber(canonicalize(authentic.content));
    onWarning?.(`It has no known number and was given ${scalars.number}. To keep its own, pass --map PATH=number.`);
  }
  checkConsistent(scalars);
  return draft;
}
