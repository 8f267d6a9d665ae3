// Files around one plain license, in which XML parsers and signature libraries are laxer than our verifier.
import { XML_NAMESPACE, XMLNS_NAMESPACE } from '../../src/format/xml/tree.ts';
import { HOSTILE } from '../support/hostile.js';
import { plain, signUnchecked } from './odd-licenses.js';

export const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
export const beside = (file, xml) => file.replace('</root>', () => `${xml}</root>`);

const PROLOGS = [
  ...['1.0', '1.1', '1.0 ', '1.00', '1.0x', '1.', '2.0', '1&#46;0'].map((version) => `<?xml version="${version}"?>`),
  ...['', ' ', '8', 'a b', 'é', 'UTF&#45;8', 'UTF-16', 'UTF-7', 'ISO-8859-1', 'none', 'a:b', "a'b", 'utf-8&#10;'].map(
    (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`,
  ),
  ...['yes', 'YES', '', ' no'].map((standalone) => `<?xml version="1.0" standalone="${standalone}"?>`),
  '<?xml version="1.0"encoding="UTF-8"?>',
  '<?xml version="1.0" encoding="UTF-8"standalone="no"?>',
  '<?xml version="1.0" standalone="no" encoding="UTF-8"?>',
  '<?xml encoding="UTF-8"?>',
  ...[
    '<?xml?>',
    '<?XML version="1.0"?>',
    '<?xml-x y?>',
    '<?a:b?>',
    '<!DOCTYPE root>',
    '\uFEFF',
    '\uFEFF\uFEFF',
    '&#32;',
  ],
];

const UNSIGNED_PARTS = [
  ...['<:a/>', '<a:/>', '<a :b="c"/>', '<a b:="c"/>', '<a:b:c xmlns:a="urn:a"/>', '<a:1 xmlns:a="urn:a"/>'],
  ...['<xmlns:a/>', '<xmlns/>', '<xml:a/>', '<a xmlns:="urn:a"/>', '<a xmlns:p=""/>', '<a xmlns:xmlns="urn:a"/>'],
  ...[XML_NAMESPACE, XMLNS_NAMESPACE, 'urn:a'].flatMap((uri) =>
    ['xmlns', 'xmlns:p', 'xmlns:xml', 'xmlns:xmlns'].map((name) => `<a ${name}="${uri}"/>`),
  ),
  '<a xmlns:p="urn:a" xmlns:q="urn:a" p:b="" q:b=""/>',
  ...['<a b="1"c="2"/>', '<a b="" b=""/>', '<a b="<"/>', '<a\u0085b=""/>', '<a\u2028/>', '<a/ >', '<a></ a>'],
  ...['<?a:b?>', '<?:a?>', '<?xMl?>', '<?a?b?>', '<!-- -- -->', '<!----->', ']]>', '\uFFFE', '\uFFFF', '\x01', '\0'],
  ...[
    '#1',
    '#xFFFE',
    '#X41',
    '#xD83D;&#xDE00',
    '#55357;&#56832',
    '#x0d83d;&#x0de00',
    '#4294967361',
    '#x100000041',
    'nbsp',
  ]
    .map((reference) => `&${reference};`)
    .flatMap((text) => [text, `<a b="${text}"/>`]),
  ...['<signature/>', '<a Id="lic"/>', nested(31), nested(32), nested(14_000), nested(100_000)],
];

/** Pairs of a pattern and its replacement. */
const AFTER_SIGNING = [
  ...['<Object/>', '<KeyInfo/><KeyInfo/>', '<KeyInfo xmlns="urn:a"/>', '<a/>'].map((xml) => [
    '</Signature>',
    `${xml}$&`,
  ]),
  ...['!', '=', '====', 'AAAA', 'é', '&#x85;', '<a/>', '<![CDATA[AAAA]]>', '<!--A-->', '<?a A?>', ' '].flatMap(
    (text) => [
      ['<SignatureValue>', `$&${text}`],
      ['</SignatureValue>', `${text}$&`],
    ],
  ),
  ['=</SignatureValue>', '</SignatureValue>'],
  ...['&#13;', '&#9;', '<?a?>', '<![CDATA[\r]]>'].flatMap((text) => [
    ['<number>', `$&${text}`],
    ['<SignedInfo>', `$&${text}`],
  ]),
  ...['&#13;', '&#13;&#10;'].map((text) => ['\n', text]),
  ...['&#9;', '&#10;', '&#13;'].map((text) => ['one two', `one${text}two`]),
  ['xmlns:v="urn:v" a="one two"', `xmlns:v='urn:v" a="one two'`],
  ...[
    'xml:lang="en"',
    'xml:space="preserve"',
    `xmlns:xml="${XML_NAMESPACE}"`,
    'xmlns=""',
    'xmlnsx="a"',
    'v:xmlns="a" xmlns:v="urn:v"',
  ].flatMap((attribute) => ['<root', '<lic', '<number', '<SignedInfo'].map((tag) => [tag, `$& ${attribute}`])),
];

const BEFORE_SIGNING = [
  ...['!', '=', '<a/>', '<![CDATA[AAAA]]>'].map((text) => ['</DigestValue>', `${text}$&`]),
  ...['', '#', '#other', "#xpointer(id('lic'))", '#%6Cic', ' #lic'].map((uri) => ['"#lic"', `"${uri}"`]),
  ...['<InclusiveNamespaces xmlns="http://www.w3.org/2001/10/xml-exc-c14n#" PrefixList=""/>', '<a/>'].flatMap((xml) =>
    ['CanonicalizationMethod', 'SignatureMethod', 'Transform', 'DigestMethod'].map((name) => [
      new RegExp(`(<${name} [^>]*)/>`),
      `$1>${xml}</${name}>`,
    ]),
  ),
  ...['Transforms', 'Transform', 'DigestValue'].map((name) => [new RegExp(`<${name}\\b`), '$& xmlns="urn:a"']),
  ['c14n#"', 'c14n# "'],
  ['sha256"', 'sha256 "'],
  [/"\/><SignatureMethod Algorithm="/, '()SignatureMethod '],
  [/<Transform .*?>/, '$&$&'],
  [/<Reference.*Reference>/, '$&$&'],
  ['</Reference>', '<a/>$&'],
];

/** The same number, or the same two halves, with zeros in front. */
function padded(file, parts) {
  return file.replace(/(?<=<SignatureValue>)[^<]*/, (text) => {
    const value = Buffer.from(text, 'base64');
    const cut = value.length / parts;
    const pieces = [value.subarray(0, cut), value.subarray(cut)].slice(0, parts);
    return Buffer.concat(pieces.flatMap((piece) => [Buffer.alloc(1), piece])).toString('base64');
  });
}

export function oddFiles(keys) {
  const unsigned = plain('<v:note xmlns:v="urn:v" a="one two">é\nb</v:note>');
  const file = signUnchecked(unsigned, keys);
  const utf32 = new Uint32Array([...`\uFEFF${file}`].map((char) => char.codePointAt(0)));
  return [
    file,
    ...PROLOGS.map((prolog) => prolog + file),
    ...['\0', '\0x', 'x', '<a/>', '<?a:b?>', '&#32;', '\x1A'].map((end) => file + end),
    ...UNSIGNED_PARTS.map((xml) => beside(file, xml)),
    ...AFTER_SIGNING.map((edit) => file.replace(...edit)),
    ...BEFORE_SIGNING.map((edit) => signUnchecked(unsigned, keys, (signedInfo) => signedInfo.replace(...edit))),
    ...Object.values(HOSTILE).flatMap((grow) => [grow(file, 90_000), grow(file, 1_100_000)]),
    ...['<lic Id="lic">', '<number>', '<SignedInfo>'].map((tag) => file.replace(tag, tag + nested(14_000))),
    padded(file, 1),
    padded(file, 2),
    Buffer.from(utf32.buffer),
    Buffer.from(`<?xml version="1.0" encoding="IBM850"?>${file.replace('é', '\x82')}`, 'latin1'),
    Buffer.concat([Buffer.from(`${file}<!--`), Buffer.from([0xff]), Buffer.from('-->')]),
    '',
  ];
}
