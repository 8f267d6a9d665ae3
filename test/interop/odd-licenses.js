// Licenses that the issuer would refuse to write, with a genuine signature.
import { createHash, sign } from 'node:crypto';
import fc from 'fast-check';
import { XMLDSIG } from '../../src/format/signature/profile.ts';
import { canonicalize } from '../../src/format/xml/canonical.ts';
import { parseXml } from '../../src/format/xml/parse.ts';

const W3 = 'http://www.w3.org/2001/';

const canonical = (xml, name) => canonicalize(parseXml(xml).elements.find(({ local }) => local === name));

/** Signs the first `<lic>` of `xml` as it stands. `change` edits the SignedInfo before that is signed. */
export function signUnchecked(xml, { privateKey, type }, change = (signedInfo) => signedInfo) {
  const digest = createHash('sha256').update(canonical(xml, 'lic')).digest('base64');
  const signedInfo = change(
    `<SignedInfo><CanonicalizationMethod Algorithm="${W3}10/xml-exc-c14n#"/>` +
      `<SignatureMethod Algorithm="${W3}04/xmldsig-more#${type === 'ec' ? 'ecdsa' : 'rsa'}-sha256"/>` +
      `<Reference URI="#lic"><Transforms><Transform Algorithm="${W3}10/xml-exc-c14n#"/></Transforms>` +
      `<DigestMethod Algorithm="${W3}04/xmlenc#sha256"/><DigestValue>${digest}</DigestValue></Reference></SignedInfo>`,
  );
  const wrap = (content) => `<Signature xmlns="${XMLDSIG}">${content}</Signature>`;
  const covered = Buffer.from(canonical(wrap(signedInfo), 'SignedInfo'));
  const value = sign('sha256', covered, { key: privateKey, dsaEncoding: 'ieee-p1363' }).toString('base64');
  return xml.replace(/<\/[^<]+$/, (end) => wrap(`${signedInfo}<SignatureValue>${value}</SignatureValue>`) + end);
}

export const plain = (content = '') =>
  `<root><lic Id="lic"><number>7</number><expiry>2030-12-31</expiry>${content}</lic></root>`;

/** Each oddity is rare, so that most documents have few, and one refusal does not hide the rest. */
const mostly = (usual, odd, weight = 12) =>
  fc.oneof({ arbitrary: fc.constantFrom(...usual), weight }, { arbitrary: fc.constantFrom(...odd), weight: 1 });

const DATES = ['2030-06-01', '2030-06-01T12:00:00Z', '2030-06-01T12:00:00.25Z', '2028-02-29'];
const ODD_DATES = `|2030-02-30|2030-02-29|2030-13-01|2030-00-10|2030-06-00|0000-01-01|9999-12-31|+2030-06-01|12030-06-01
  |2030-6-1|2030/06/01|03/04/2030|25/12/2030|20300601|٢٠٣٠-06-01|２０３０-06-01|2030‐06‐01|2030-06-01Z|2030-06-01T
  |2030-06-01T24:00:00Z|2030-06-01T23:59:60Z|2030-06-01T12:60:00Z|2030-06-01T12:00Z|2030-06-01T12:00:00
  |2030-06-01T12:00:00.Z|2030-06-01T12:00:00,5Z|2030-06-01T12:00:00.0009Z|2030-06-01T12:00:00.9999999999Z
  |2030-06-01t12:00:00z|2030-06-01T12:00:00+02:00|2030-06-01 12:00:00Z|NEVER|never|ｎever|never ever`.split(/\s*\|/);
const ODD_COUNTS = ['', '0', '-1', '+1', '1.0', '1e3', '0x1', '٣', '３', '1 2', '999999999', '1000000000', 'many'];
const ODD_FEATURES = [
  'text',
  '<![CDATA[x]]>',
  '&#x85;',
  '&#xA0;',
  '<!--x--><?x y?>',
  '<feature/>',
  '<feature name=""/>',
  '<feature w:name="a"/>',
  '<feature name="a"/><feature name="a"/>',
  '<feature name="a"><b/></feature>',
  '<w:feature name="a"/>',
  '<v:feature name="a"/>',
  '<feature xmlns="urn:w" name="a"/>',
  '<user name="a"/>',
];
const BLANKS = [0x9, 0xa, 0xd, 0x20, 0x85, 0xa0, 0x1680, 0x180e, 0x2003, 0x200b, 0x2028, 0x202f, 0x3000, 0xfeff];

const padding = mostly(
  [''],
  [...BLANKS.map((code) => `&#${code};`), '<!--9-->', '<?x 9?>', '<![CDATA[]]>', '<b/>'],
  25,
);
const spelling = mostly(
  [{}],
  [
    { prefix: 'v:' },
    { prefix: 'w:' },
    { prefix: 'same:' },
    { attributes: ' xmlns=""' },
    { attributes: ' xmlns="urn:v"' },
    { attributes: ' xmlns="urn:w"' },
    { attributes: ' xml:space="preserve"' },
  ],
  6,
);

function term(name, value, counts) {
  const one = fc
    .tuple(spelling, padding, value, padding)
    .map(
      ([{ prefix = '', attributes = '' }, ...text]) =>
        `<${prefix}${name}${attributes}>${text.join('')}</${prefix}${name}>`,
    );
  return counts.chain((count) => fc.array(one, { minLength: count, maxLength: count })).map((all) => all.join(''));
}

const required = mostly([1], [0, 2], 40);
const optional = mostly([0, 0, 1], [2], 60);
const rare = mostly([0], [1], 40);

const terms = fc.tuple(
  term('number', mostly(['7', 'A 7'], ['', '٧', '7&#10;8']), required),
  term('expiry', mostly([...DATES, 'never'], ODD_DATES, 3), required),
  term('start', mostly(DATES, ODD_DATES, 2), optional),
  term('product', mostly(['Atlas'], ['', 'atlas', 'At&#xAD;las']), optional),
  ...['licensee', 'email', 'edition', 'issued', 'note'].map((name) => term(name, fc.constant('x'), optional)),
  term('graceDays', mostly(['3'], ODD_COUNTS, 2), optional),
  term('features', mostly(['', '<feature name="a">1</feature> <feature name="A"/>'], ODD_FEATURES, 1), optional),
  term('seats', mostly(['2'], ODD_COUNTS, 2), mostly([0], [1, 1, 2], 5)),
  term('machine', mostly(['desk-1'], ['', 'Desk-1', 'desk-2'], 3), optional),
  term('users', fc.constantFrom('', '<user name="a"/>', '<user/>'), rare),
  term('updatesUntil', fc.constantFrom(...DATES, ''), rare),
  ...['minVersion', 'maxVersion'].map((name) => term(name, fc.constantFrom('3', 'x', ''), rare)),
  mostly([''], ['<lic/>', '<w:lic/>', '<signature/>', '<Signature/>', '<a Id="lic"/>', '<a id="lic"/>'], 30),
);

const versions = ['1', '1.0', '1.00', '1.1', '01', ' 1', '1&#10;', '2', '', '١'].map((text) => ` version="${text}"`);

/** Unsigned documents, for `signUnchecked`. */
export const oddLicense = fc
  .record({
    root: mostly(['root'], ['v:root', 'lic', 'EncryptedData', 'w:EncryptedData', 'Signature', 'signature'], 30),
    onRoot: mostly(['', '', ' xmlns="urn:v"'], [' xmlns="urn:w"', ' Id="lic"', ' xml:lang="en"']),
    lic: fc.constantFrom('lic', 'lic', 'v:lic'),
    onLic: mostly([''], [...versions, ' w:version="2"', ' xmlns=""'], 5),
    content: terms,
  })
  .map(({ root, onRoot, lic, onLic, content }) => {
    const prefixes = ' xmlns:v="urn:v" xmlns:same="urn:v" xmlns:w="urn:w"';
    return `<${root}${prefixes}${onRoot}><${lic} Id="lic"${onLic}>${content.join('\n')}</${lic}></${root}>`;
  });
