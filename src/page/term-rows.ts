// A license's terms for people to read, on the page and in `licsign inspect`.
import { SCALAR_TERMS, termName } from '../format/terms/license.js';
import type { License, ScalarTerm } from '../format/terms/license.js';
import { parseXml } from '../format/xml/parse.js';
import { childElements } from '../format/xml/tree.js';

export interface TermRow {
  term?: ScalarTerm;
  label: string;
  value: string;
}

function labelOf(term: string): string {
  return term[0]!.toUpperCase() + term.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** The vendor's elements that are no plain fields, as they are written. */
export function otherData({ xml, fields }: License): string[] {
  const { root } = parseXml(xml);
  const isTerm = (name: string): boolean => name in fields || [...SCALAR_TERMS, 'features', 'users'].includes(name);
  return childElements(root)
    .filter((child) => !isTerm(termName(child, root)))
    .map((child) => xml.slice(child.start, child.end).replace(/>\s+</g, '><'));
}

export function termRows(license: License, daysLeft: number | null): TermRow[] {
  const rows: TermRow[] = [];
  for (const term of SCALAR_TERMS) {
    if (term === 'expiry' && license.licenseExpiry) {
      rows.push(
        { label: 'Lease ends', value: license.expiry },
        { term, label: 'Expiry', value: license.licenseExpiry },
      );
    } else if (license[term] !== undefined) {
      rows.push({ term, label: labelOf(term), value: String(license[term]) });
    }
    if (term === 'expiry' && daysLeft !== null) {
      rows.push({
        label: 'Days left',
        value: daysLeft < 0 ? `none (expired ${-daysLeft} ${daysLeft === -1 ? 'day' : 'days'} ago)` : String(daysLeft),
      });
    }
  }
  for (const [name, value] of Object.entries(license.features))
    rows.push({ label: 'Feature', value: value ? `${name} = ${value}` : name });
  for (const [name, hash] of Object.entries(license.users))
    rows.push({ label: 'User', value: hash ? `${name} (has a password)` : name });
  for (const [name, value] of Object.entries(license.fields))
    rows.push({ label: 'Field', value: `${name} = ${value}` });
  for (const value of otherData(license)) rows.push({ label: 'Other data', value });
  return rows;
}
