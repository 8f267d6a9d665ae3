// Terms for `issueLicense` that the C# and Java examples implement, with text that XML libraries tend to change.
import fc from 'fast-check';

const CHARACTERS = [
  ...'aZ7 &<>"\'\t\n\r\u0085\u00A0\u180E\u200B\u2028\u3000\uFEFF\uFFFDé見😀',
  ']]>',
  '&#xD800;',
  '<!--',
  '\r\n',
];

const text = fc.array(fc.constantFrom(...CHARACTERS), { maxLength: 8 }).map((parts) => parts.join(''));
const filled = text.filter((value) => value.trim());

export const issuedTerms = fc.record(
  {
    number: filled.filter((value) => !/\p{Cc}/u.test(value)),
    expiry: fc.constantFrom('never', '2030-12-31', '31.12.2030', '2030-12-31T14:00+02:00', '2030-12-31T12:00:00.25Z'),
    start: fc.constantFrom('2028-02-29', '2030-06-01 12:00', '2030-06-01T12:00:00.250Z'),
    graceDays: fc.constantFrom(0, 14, 36500),
    product: filled,
    seats: fc.constantFrom(undefined, 1, 999_999_999),
    machine: filled,
    licensee: text,
    email: text,
    edition: text,
    features: fc.dictionary(filled, fc.oneof(text, fc.boolean()), { maxKeys: 4 }),
    fields: fc.dictionary(fc.constantFrom('note', 'größe', '見本', 'a.b-c', '_x', 'Object'), text, { maxKeys: 3 }),
  },
  { requiredKeys: ['number', 'expiry'] },
);
