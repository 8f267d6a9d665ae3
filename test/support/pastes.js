// Rare pastes that 0.2.0 accepts. Some must still verify; in the others, another reader finds other terms.
import { textForm } from './decoys.js';

const declaring = (name, file) => file.replace('UTF-8', name);
const afterNumber = (file, text) => file.replace('</number>', `$&${text}`);
const quoted = (text) => text.replace(/^/gm, '> ');
const inShiftJis = (text) => Buffer.from(text.replaceAll('番号', '\x94\xD4\x8D\x86'), 'latin1');

const PROPERTIES = '<!DOCTYPE properties SYSTEM "http://java.sun.com/dtd/properties.dtd">';
const ENCODINGS = ['ISO-2022-JP', 'x-euc-jp', 'x-windows-949', 'ISO-Latin-1', 'ISO646-US', 'GB_2312-80'];

export const TERMS = { expiry: '2030-12-31', edition: 'Basic', maxVersion: '3' };

/** Gives `[name, contents]` rows for a file with `TERMS`. `sign` signs typed XML in the same format. */
export async function harmlessPastes(file, sign) {
  const comments = '<!--番号--><number>1001</number><!-- 番号 --><expiry>never</expiry>';
  const commented = await sign(`<license><!-- 番号 --><lic>${comments}<licensee>番号</licensee></lic></license>`);
  const japanese = declaring('Shift_JIS', commented);
  return [
    ['words that name its start tag', `Leave <lic Id="lic"> as it is.\n${file}`],
    ['words that name both its tags', `Leave all between <lic Id="lic"> and </lic> as it is.\n${file}`],
    ['words that quote its expiry', `Your <lic> now has <expiry>2030-12-31</expiry>.\n${file}`],
    ['such words and a text form', `Your <lic> now has <expiry>2030-12-31</expiry>.\n${textForm(file)}`],
    ['words that leave the expiry out', `In <lic>, see <expiry>…</expiry>.\n${file}`],
    ['a quote that is cut off before its terms', textForm(file) + quoted(file.slice(0, file.indexOf('<number>')))],
    [
      'Java’s properties',
      `<?xml version="1.0" encoding="UTF-8"?>\n${PROPERTIES}\n<properties><entry key="a">${textForm(file)}</entry></properties>`,
    ],
    ['a root named LIC', `Here:\n${file.replace(/license>/g, 'LIC>')}`],
    ['a curled quote after the encoding', file.replace('UTF-8"', 'UTF-8”')],
    ['an escaped quote after the encoding', file.replace('UTF-8"', 'UTF-8\\"')],
    ...ENCODINGS.map((name) => [`the encoding ${name}`, Buffer.from(declaring(name, file))]),
    ['comments in Shift_JIS', inShiftJis(japanese)],
    ['those comments as text, before words', `${japanese}\n番号 <ann@example.com>`],
    ['those comments saved in UTF-8', Buffer.from(declaring('EUC-JP', commented))],
    ['a tag in a comment of an ASCII file', declaring('GBK', file).replace('<license>', '$&<!-- see <number> -->')],
  ];
}

/** Gives `[name, contents, XPath, what an HTML parser finds there]` rows. The signed terms give another answer. */
export function misleadingPastes(file) {
  const cutOff = quoted(file.slice(0, file.indexOf('<maxVersion>')));
  return [
    ['words with another expiry', `See <lic><expiry>never</expiry>.\n${file}`, 'string(//lic//expiry)', 'never'],
    ['a quote that lost a limit', textForm(file) + cutOff, 'count(//lic[number][expiry][not(maxversion)])', '1'],
  ];
}

/**
 * Gives `[name, bytes, what Java's parser finds in <lic>]` rows for an `xmldsig` file with the edition Basic and the
 * feature basic. Its reader of EUC-JP takes any byte above 127 and the next for one character.
 */
export function swallowingDecoys(genuine) {
  const file = declaring('EUC-JP', genuine);
  // Three bytes in UTF-8, and blank between elements.
  const mark = '\u200E';
  const feature = (attributes) => Buffer.from(file.replace('<feature ', `$&${attributes} `));
  const latin1 = (text) => Buffer.from(text, 'latin1');
  return [
    [
      'an end tag lent by CDATA',
      Buffer.from(file.replace('</lic>', `${mark}$&<seats>99</seats>${mark}<![CDATA[</lic>${mark}]]>`)),
      /<seats>99</,
    ],
    ['an element that turns into text', Buffer.from(file.replace('<feature ', `${mark}$&`)), /^(?!.*<feature )/],
    ['a namespace that runs on', feature(`xmlns:a="${mark}" xmlns:b='" name="pro"/>'`), /name="pro"\/>/],
    [
      'a comment that takes the end of an instruction',
      latin1(afterNumber(file, '<!--\xA4-->').replace('</lic>', '$&<?a --><seats>99</seats></lic><?b ?>')),
      /<seats>99</,
    ],
    [
      'comments that turn inside out',
      latin1(file.replace(/<edition>.*/, '<!--\xA4-->$&<!--><edition>Pro</edition>\xA4<!-->')),
      /<edition>Pro</,
    ],
  ];
}
