// What the repairs let through, and the decoys that look most like it.
import { sign } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { lineEnds } from '../../src/format/repairs/layouts.ts';
import { parseXml } from '../../src/format/xml/parse.ts';
import { signRevocations } from '../../src/issuer/index.ts';
import { FORGED, FORGED_TERMS, inHtml, textForm, undeclared } from '../support/decoys.js';
import { harmlessPastes, misleadingPastes, TERMS } from '../support/pastes.js';
import { FORMATS, vendor } from '../support/signing.js';

const acme = await vendor();
const statusOf = async (input) => (await acme.verify(input)).status;
const list = await signRevocations(['1001', 'n1'], acme);
const genuine = await acme.issue({ expiry: 'never', licensee: 'Example "A"', features: { basic: '' } });
const forged = `<license>${FORGED}</license>`;
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const utf16 = (text) => Buffer.from(text, 'utf16le');
const even = (text) => (text.length % 2 ? `${text} ` : text);

describe.each(FORMATS)('%s', async (format) => {
  const file = await acme.issue({ expiry: 'never', licensee: 'Müller "A" & Söhne' }, { format });
  const words = 'Do not edit anything between <lic> and </lic>.\n';
  const plist =
    '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">';
  const quotedPrintable = (text) => text.replaceAll('=', '=3D').replaceAll('ü', '=C3=BC').replaceAll('&l', '&=\r\nl');

  test.each([
    ['after words about its tags', words + file],
    ['after such words in HTML', `<p>${inHtml(words)}</p>${textForm(file)}`],
    ['beside a copy with named entities', textForm(file) + inHtml(file).replace('ü', '&uuml;')],
    ['beside a quoted-printable copy', quotedPrintable(textForm(file) + inHtml(file))],
    ['under a legacy DOCTYPE', `<!DOCTYPE html SYSTEM "about:legacy-compat"><pre>${textForm(file)}</pre>`],
    ['in a property list', `${plist}<plist><string>${textForm(file)}</string></plist>`],
    ['before a list', textForm(file) + textForm(list)],
    ['in JSON', JSON.stringify({ file })],
    ['with escaped quotes', file.replaceAll('"', '\\"')],
    ...['MS932', 'x-sjis', 'MacRoman', 'ANSI_X3.4-1968', 'ISO-10646-UCS-2', 'cp737'].map((name) => [
      `that declares ${name}`,
      file.replace('UTF-8', name),
    ]),
  ])('a license %s is valid', async (_, text) => {
    expect(await acme.verify(text)).toEqual({ ...(await acme.verify(file)), status: 'valid' });
  });

  test.each([
    ['<!-- only <lic> is signed -->', '<!-- see order -->'],
    ['<!-- edit <number> and <expiry> inside <lic> -->', ''],
    ['<!-- all between <lic> and </lic> is signed -->', ''],
    ['', '<eula><![CDATA[<!DOCTYPE x><p title=“a”>]]></eula>'],
  ])('a typed file with %s%s may be pasted', async (before, within) => {
    const typed = `<r>${before}<lic><number>1</number>${within}<expiry>never</expiry></lic></r>`;
    expect(await statusOf(`Here:\n${await acme.sign(typed, { format })}`)).toBe('valid');
  });

  const limited = await acme.issue(TERMS, { format });

  test.each(await harmlessPastes(limited, (xml) => acme.sign(xml, { format })))('%s does no harm', async (_, input) => {
    expect((await acme.verify(input, { version: '3' })).status).toBe('valid');
  });

  test.each([
    ...misleadingPastes(limited),
    ['an empty element', `<!DOCTYPE html><r><lic a=">" /><!--${limited}--></r>`],
    [
      'an expiry that only a comment in the license has',
      `See <lic><expiry>never</expiry>.${textForm(limited.replace('<number>', '<!--<expiry>never</expiry>-->$&'))}`,
    ],
    [
      'terms in a root named LIC',
      `Here:\n${limited.replace(/license>/g, 'LIC>').replace('<LIC>', `$&${FORGED_TERMS}`)}`,
    ],
  ])('%s is a part of another license', async (_, text) => {
    expect((await acme.verify(text)).message).toMatch(/a part of another/);
  });

  test('a root named lic may not hold terms in its signature', async () => {
    const wrapped = file.replace(/license>/g, 'lic>');
    expect(await statusOf(wrapped)).toBe('valid');
    expect(await statusOf(wrapped.replace(/<KeyInfo>|<signature>/, `$&${FORGED_TERMS}`))).toBe('malformed');
  });
});

test.each([
  ['curly quotes', '"basic"', `"enterprise" xmlns:a="z'\xA0name=“basic"`, `xmlns:b="x”\xA0xmlns:c='y" `],
  ['escaped quotes', '"basic"', `"enterprise" xmlns:a="z' name=\\"basic"`, `xmlns:b="x\\" xmlns:c='y" `],
  ['escaped quotes in a value', '"A"', '\\"A\\"', ''],
  ['a mark', '"basic"/>', '"basic">\n-</feature>', ''],
])('what a parser can read is not repaired, in any copy: %s', async (_, from, to, first) => {
  const changed = undeclared(genuine).replace(from, to).replace('<feature ', `$&${first}`);
  expect(await statusOf(`<!DOCTYPE html>${changed}`)).toMatch(/bad-signature|unsupported/);
  expect(await statusOf(`<!DOCTYPE html><!--${genuine}-->${changed}`)).toBe('malformed');
});

test.each([
  ...['<?xml-a', '<?xml version="1.0"'].map((start) => [
    `${start} naming another name of UTF-16`,
    bytes(even(`${start} encoding="csunicode"?>${forged}`), [0, 0xfc], utf16(genuine)),
  ]),
  [
    'ASCII within UTF-16',
    bytes(utf16('\uFEFF<?xml version="1.0" encoding="ISO-8859-1"?>  '), even(forged), [0, 0], utf16(genuine)),
  ],
  [
    'the other byte order within UTF-16',
    bytes(utf16('\uFEFF<?xml version="1.0" encoding="UTF-16BE"?>'), utf16(`${forged}<!--`).swap16(), utf16(genuine)),
  ],
  [
    'an empty lic in UTF-16, with the byte of < in a letter',
    bytes(
      even('<?xml version="1.0" encoding="UTF-16LE"?>'),
      utf16('<r><lic a="\u3C41"/><!--'),
      even(genuine),
      utf16('--></r>'),
    ),
  ],
  [
    'another DTD for properties',
    `<!DOCTYPE properties SYSTEM "terms.dtd"><properties>&a;${textForm(genuine)}</properties>`,
  ],
  ['EBCDIC read as UTF-8', bytes([0x4c, 0x6f, 0xa7, 0x94], genuine).toString()],
  ['an empty lic in what may be XML', `<!DOCTYPE html><r><lic> and </lic><!--${genuine}--></r>`],
  [
    'a prefix with a Unicode space',
    `<?a:b ?><r xmlns:p\u1680="a:b">${FORGED.replace(/lic/g, 'p\u1680:lic')}<!--${genuine}--></r>`,
  ],
])('%s is refused', async (_, input) => {
  expect(await statusOf(input)).toMatch(/malformed|unsupported/);
});

test('a list cannot hide a forged one, whatever its length', async () => {
  const filler = Array.from({ length: 300 }, (_, index) => String(index).padStart(900, 'x'));
  const other = '<revoked version="1"><number>8</number></revoked>';
  for (const file of [list, await signRevocations(['1001', 'n1', ...filler], acme)].map(undeclared)) {
    const inside = (comment) => file.replace('<number>n1<', `<!--${comment}-->$&`);
    expect((await acme.verify(genuine, { revocations: `Here:\n${inside('refund')}` })).status).toBe('revoked');
    for (const body of [
      `${inside(`?>${other}<?b `)}?>`,
      ...['<!--<lic>-->', '<!--<lic a>-->', '<lic/>'].map(
        (fake) => `${file.replace('>', `>${fake}`)}?>${other}<!--</lic>-->`,
      ),
    ]) {
      const revocations = `<!DOCTYPE html><r><?a <?xml ${body}</r>`;
      await expect(acme.verify(genuine, { revocations })).rejects.toMatchObject({ code: 'bad-revocations' });
    }
  }
});

test.each([
  ['\t', '\t'],
  ['\n', '&#xA;'],
])('a simple file may have %j in a namespace that it uses', async (typed, signed) => {
  const lic = (space) => `<lic xmlns:a="urn:a${space}b"><number>1</number><expiry>never</expiry><a:x>1</a:x></lic>`;
  const signature = sign('sha512', Buffer.from(lic(signed)), acme.privateKey).toString('base64');
  expect(await statusOf(`<r>${lic(typed)}<signature>${signature}</signature></r>`)).toBe('valid');
});

test.each([
  ['<a>\n  <b>c</b>\n</a>', 1],
  ['<a b="\n"/>', 2],
  ['<a>\n> <b/></a>', 2],
  ['<a>b\r\nc\n</a>', 3],
])('the simple format tries %j in %i forms', (xml, forms) => {
  expect([...lineEnds(parseXml(xml).root)]).toHaveLength(forms);
});
