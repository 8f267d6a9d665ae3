import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ExclusiveCanonicalization } from 'xml-crypto';
import * as issuer from '../../src/issuer/index.ts';
import * as verifier from '../../src/verifier/index.ts';
import { canonicalize } from '../../src/format/xml/canonical.ts';
import { parseXml } from '../../src/format/xml/parse.ts';
import { mutationProperty } from '../fuzz/property.js';
import { FORMATS, vendor } from '../support/signing.js';

const seed = 20301231;
const acme = await vendor();

const awkward = fc.constantFrom(
  ...' \t\r\n&<>"\'=]-0\u0085\u00A0\u2028\u202E\uFEFF😀',
  ']]>',
  '&amp;',
  '<!--',
  '</lic>',
);
const character = fc.oneof(
  awkward,
  fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }).filter((char) => !/[\0-\x1F\uFFFE\uFFFF]/.test(char)),
);
const text = fc.string({ unit: character, maxLength: 12 });
const trimmed = text.map((value) => value.trim());
const day = fc
  .date({ min: new Date('1900-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  .map((date) => date.toISOString().slice(0, 10));

test('any terms round-trip', async () => {
  const terms = fc.record(
    {
      number: trimmed.filter((value) => /^\P{Cc}+$/u.test(value)),
      expiry: fc.oneof(day, fc.constant('never')),
      product: trimmed,
      licensee: trimmed,
      email: trimmed,
      edition: trimmed,
      graceDays: fc.nat(36500),
      updatesUntil: day,
      maxVersion: fc.array(fc.nat(99), { minLength: 1, maxLength: 4 }).map((parts) => parts.join('.')),
      seats: fc.integer({ min: 1, max: 9999 }),
      features: fc.dictionary(
        text.filter((name) => name.trim()),
        text,
        { maxKeys: 3 },
      ),
      fields: fc.dictionary(fc.stringMatching(/^x[a-zé_.-]{0,5}\d$/), text, { maxKeys: 3 }),
    },
    { requiredKeys: ['number', 'expiry', 'features', 'fields'] },
  );
  const roundTrips = async (given, format, armor) => {
    const { license } = await acme.verify(Buffer.from(await acme.issue(given, { format, armor })));
    expect(license).toEqual({
      ...given,
      users: {},
      issued: license.issued,
      expiresAt: license.expiresAt,
      xml: license.xml,
    });
  };
  await fc.assert(fc.asyncProperty(terms, fc.constantFrom(...FORMATS), fc.boolean(), roundTrips), {
    seed,
    numRuns: 400,
  });
});

test('our canonical bytes equal xml-crypto’s', () => {
  const some = (...choices) => fc.constantFrom(...choices);
  const value = fc.string({
    unit: some('x', ' ', '\t', '\n', '\r\n', '&#13;', '&#9;', '&#xA;', '&amp;', '&lt;', '>', "'", '&quot;', 'é', '😀'),
    maxLength: 5,
  });
  const attributes = fc.uniqueArray(
    fc.oneof(
      fc.tuple(some('k', 'z', 'Id', 'a:k', 'b:j', 'a:z', 'xml:lang'), value),
      fc.tuple(some('xmlns', 'xmlns:a', 'xmlns:b', 'xmlns:unused'), some('urn:1', 'urn:2', 'urn:3')),
      fc.constant(['xmlns', '']),
    ),
    { selector: ([name]) => name, maxLength: 4 },
  );
  const { element } = fc.letrec((tie) => ({
    node: fc.oneof({ maxDepth: 4 }, value, some('<!--c-->', '<![CDATA[<&]]>', '<?p d?>', '<?p?>'), tie('element')),
    element: fc
      .tuple(some('e', 'a:e', 'b:f'), attributes, fc.array(tie('node'), { maxLength: 3 }))
      .map(
        ([name, pairs, children]) =>
          `<${name}${pairs.map(([key, content]) => ` ${key}="${content}"`).join('')}>${children.join('')}</${name}>`,
      ),
  }));
  const agrees = (inner, around) => {
    const xml = `<r xmlns:a="urn:3" xmlns:b="urn:1"${around}>${inner}</r>`;
    const theirs = new ExclusiveCanonicalization().process(
      new DOMParser().parseFromString(xml).documentElement.firstChild,
      {},
    );
    expect(canonicalize(parseXml(xml).elements[1])).toBe(theirs);
  };
  fc.assert(fc.property(element, some('', ' xmlns="urn:2"'), agrees), { seed, numRuns: 1500 });
});

test('a mutated file is refused or gives the original terms', async () => {
  const { property, statuses } = await mutationProperty({ ...verifier, ...issuer });
  await fc.assert(property, { seed, numRuns: 5000 });
  // The mutations must reach past the parser for this to prove anything.
  expect(Math.min(statuses.valid, statuses['bad-signature'], statuses.malformed)).toBeGreaterThan(300);
});
