import { describe, expect, test } from 'vitest';
import { encryptLicense, inspectLicense, signRevocations } from '../../src/issuer/index.ts';
import { decryptLicense } from '../../src/verifier/index.ts';
import { FORMATS, vendor } from '../support/signing.js';

const acme = await vendor();
const html = (text) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');
const bare = (text) => text.replace(/-----.*\n/g, '');
const INVISIBLE = ['\u200B', '\u00AD', '\u2060', '\u200E', '\u200D', '\u202C', '\uFEFF'];

const EITHER = {
  'a chat’s code block': (text) => `Here it is:\n\`\`\`xml\n${text}\`\`\`\nThanks!`,
  'mail quoting': (text) => `<sales@example.com> wrote:\n${text.replace(/^/gm, '> ')}\n-- \nAnn <ann@example.com>`,
  'a variable’s quotes and \\n': (text) => `'${text.replaceAll('\n', '\\n')}'`,
  'a JSON string': (text) => JSON.stringify(text.replaceAll('\n', '\r\n')).replaceAll('\\\\', '\\'),
  'HTML mail': (text) =>
    `<html><body><p>Dear Ann,</p><div style="x">${html(text).replaceAll('\n', '<br>\n')}</div></body></html>`,
  'invisible characters at both ends': (text) => INVISIBLE.join('') + text.trim() + INVISIBLE.join(''),
  'direction marks on each line': (text) => text.replace(/^/gm, '\u200E'),
};
const TEXT_FORM = {
  ...EITHER,
  ...Object.fromEntries(INVISIBLE.map((char) => [escape(char), (text) => text.replace(/.{7}/g, `$&${char}`)])),
  'a mail relay’s !': (text) => text.replaceAll('\n', '').replace(/.{300}/g, '$&!\n '),
  'typographic dashes': (text) => text.replaceAll('-----', '——–'),
  'no header lines': bare,
  'no header lines, within words': (text) => `Your license:\n${bare(text)}\nKind regards, Example Ltd`,
  'no last line': (text) => text.replace(/-----END.*/, ''),
  'numeric references': (text) =>
    `<pre>${text.replaceAll('+', '&#43;').replaceAll('=', '&#x3D;').replaceAll(' ', '&nbsp;')}</pre>`,
  'quoted-printable': (text) =>
    text
      .replaceAll('=', '=3D')
      .replace(/^\w{40}/gm, '$&=\r\n')
      .replaceAll('\n', '=20\n'),
  'Markdown’s escapes': (text) => text.replace(/[+/-]/g, '\\$&'),
};
const XML = {
  ...EITHER,
  'a browser’s banner': (text) =>
    `This XML file does not appear to have any style information associated with it. The document tree is shown below.\n${text.replace(/^<\?xml.*\n/, '')}`,
  'a word processor’s line breaks': (text) => text.replaceAll('\n', '\v'),
  'line separators': (text) => text.replaceAll('\n', '\u2028'),
  'a viewer’s folding marks': (text) => text.replace(/^( *)(<(lic|features|Signature)\b)/gm, '$1- $2'),
  'a word processor’s quotes': (text) => text.replace(/<[^>]*>/g, (tag) => tag.replace(/"([^"]*)"/g, '“$1”')),
};

describe.each(FORMATS)('%s', async (format) => {
  // Three lengths, for each amount of base64 padding.
  const termsOf = (pad) => ({
    expiry: 'never',
    licensee: `“Müller” & Söhne${pad}`,
    features: { a: true, dash: '-' },
    fields: { dir: 'C:\\new' },
  });

  test.each([
    ...Object.entries(TEXT_FORM).map(([name, damage]) => ['the text form', name, damage, true]),
    ...Object.entries(XML).map(([name, damage]) => ['XML', name, damage, false]),
  ])('%s survives %s', async (_, __, damage, armor) => {
    for (const pad of ['', 'x', 'xx']) {
      const text = await acme.issue(termsOf(pad), { format, armor });
      const original = await acme.verify(text);
      expect(original.status).toBe('valid');
      expect(await acme.verify(damage(text))).toEqual(original);
      expect(await acme.verify(Buffer.from(damage(text)))).toEqual(original);
      expect((await inspectLicense(damage(text))).license.fields).toEqual(original.license.fields);
    }
  });

  test.each(Object.entries(XML))('a changed value within %s is still refused', async (_, damage) => {
    const changed = (await acme.issue(termsOf(''), { format })).replace('>1001<', '>1002<');
    expect((await acme.verify(damage(changed))).status).toBe('bad-signature');
  });
});

test('a list and an encrypted file may be pasted too', async () => {
  const [text, damage] = [await acme.issue({ expiry: 'never' }), XML['a browser’s banner']];
  expect((await acme.verify(text, { revocations: damage(await signRevocations(['1001'], acme)) })).status).toBe(
    'revoked',
  );
  expect(Buffer.from(await decryptLicense(damage(await encryptLicense(text, 'a')), 'a')).toString()).toBe(text);
});
