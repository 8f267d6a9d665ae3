// Checks a <lic> that a vendor typed, more strictly than a client does.
import { quote } from '../../format/errors.js';
import { isScalarTerm, readLicense, termName } from '../../format/terms/license.js';
import { PASSWORD_HASH } from '../../format/terms/password.js';
import { childElements, declaredPrefix, isText, Kind, textOf } from '../../format/xml/tree.js';
import type { XmlElement } from '../../format/xml/tree.js';
import { checkConsistent, checkScalar, DATE_TERMS, invalidTerms } from '../terms/check.js';
import type { TermOptions } from '../terms/check.js';
import { isAmbiguous } from '../terms/dates.js';
import { termResembled, termSpelled } from '../terms/slips.js';
import type { Scalars } from '../terms/types.js';
import type { Format } from './signature.js';

export interface TypedOptions extends TermOptions {
  format?: Format | undefined;
  /** Elements that look like a mistyped term and really are the vendor's own. */
  allowFields?: readonly string[] | undefined;
}

function checkList(list: XmlElement, { onWarning }: TermOptions): void {
  for (const item of childElements(list)) {
    const extra = item.attributes.find((given) => given.name !== 'name' && declaredPrefix(given) === undefined);
    if (list.local === 'users' && (extra || (textOf(item) && !PASSWORD_HASH.test(textOf(item).trim())))) {
      invalidTerms(
        'A <user> holds only a name and a password hash, never a password. Use `licsign issue --users FILE`.',
      );
    }
    if (extra)
      onWarning?.(
        `Apps do not read ${extra.name}= on <${item.name}>. The feature is granted, and its value is its text.`,
      );
  }
}

/** Rewrites each term in place as the issuer spells it, except in the `simple` format. */
export function checkTypedTerms(lic: XmlElement, options: TypedOptions): void {
  const { format, dateOrder, allowFields = [], onWarning } = options;
  if (textOf(lic).trim())
    invalidTerms(`<lic> holds the stray text ${quote(textOf(lic).trim())}. Put it in an element.`);
  const scalars: Scalars = {};
  for (const child of childElements(lic)) {
    const name = termName(child, lic);
    if (name === 'features' || name === 'users') {
      checkList(child, options);
    } else if (!isScalarTerm(name)) {
      const term = termResembled(child.local);
      if (term && !allowFields.includes(name)) {
        invalidTerms(
          `<${name}> looks like the term <${term}>. Correct it, or pass --allow-field ${name} if it is your own data.`,
        );
      }
    } else if (childElements(child).length === 0) {
      const typed = textOf(child);
      const value = checkScalar(name, typed, dateOrder);
      scalars[name] = value;
      if (format !== 'simple') {
        if (value !== typed)
          child.children = [{ kind: Kind.Text, value }, ...child.children.filter((node) => !isText(node))];
      } else if (name === 'machine' && value !== typed.trim()) {
        invalidTerms(
          `The simple format keeps <machine> as typed, and no machine would match it. Write it as ${value}.`,
        );
      } else if (DATE_TERMS.includes(name) && isAmbiguous(typed.trim())) {
        onWarning?.(
          `The simple format keeps ${name} ${quote(typed)} as typed, so apps must pass dateOrder "${dateOrder}".`,
        );
      }
    }
  }
  const { fields } = readLicense({ element: lic, xml: '' }, dateOrder);
  const repeated = childElements(lic).find(
    (child) => !termSpelled(child.local) && !childElements(child).length && !(termName(child, lic) in fields),
  );
  if (repeated)
    onWarning?.(`<${repeated.name}> is repeated, so apps find it in license.xml and not in license.fields.`);
  checkConsistent(scalars);
}
