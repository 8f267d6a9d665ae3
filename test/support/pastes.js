// Rare pastes that 0.2.0 accepts. Some must still verify; in the others, another reader finds other terms.
import { FORGED_TERMS, textForm } from './decoys.js';

const declaring = (name, file) => file.replace('UTF-8', name);
const afterNumber = (file, text) => file.replace('</number>', `$&${text}`);
const quoted = (text) => text.replace(/^/gm, '> ');
const latin1 = (text) => Buffer.from(text, 'latin1');
const inShiftJis = (text) => latin1(text.replaceAll('番号', '\x94\xD4\x8D\x86'));

const PROPERTIES = '<!DOCTYPE properties SYSTEM "http://java.sun.com/dtd/properties.dtd">';
const ENCODINGS = ['ISO-2022-JP', 'x-euc-jp', 'x-windows-949', 'ISO-Latin-1', 'ISO646-US', 'GB_2312-80'];

export const TERMS = { expiry: '2030-12-31', edition: 'Basic', maxVersion: '3' };

/** Gives `[name, contents]` rows for a file with `TERMS`. `sign` signs typed XML in the same format. */
export async function harmlessPastes(file, sign) {
  const comments = '<!--番号--><number>1001</number><!-- 番号 --><expiry>never</expiry>';
  const commented = await sign(`<license><!-- 番号 --><lic>${comments}<licensee>番号</licensee></lic></license>`);
  const japanese = declaring('Shift_JIS', commented);
  const signedIn = async (name, terms) =>
    declaring(name, await sign(`<license><lic><number>1001</number>${terms}<expiry>never</expiry></lic></license>`));
  const named = await signedIn('Shift_JIS', '<licensee>番号</licensee>');
  const french = await signedIn('ISO-8859-1', '<état a="b">a</état><société>b</société>');
  const attributed = await signedIn('Shift_JIS', '<番号 a="b">c</番号>');
  const prologues = [
    '<!-- only <lic> is signed -->',
    '<!-- <seats>5</seats> -->',
    '<!-- 番号 <ann@example.com> -->',
    '<?xml-stylesheet href="番号.xsl"?>',
  ];
  return [
    ...prologues.map((words) => [`${words} in Shift_JIS`, inShiftJis(named.replace('<license>', `${words}\n$&`))]),
    ['accents in names, on one line', latin1(french.replace(/>\s+</g, '><').replace('<lic', '<!-- été -->$&'))],
    ['a Japanese name with an attribute', inShiftJis(attributed)],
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
      'a comment that takes the end of CDATA',
      latin1(
        file
          .replace('</lic>', '$&<?b ?>')
          .replace('<lic ', '<![CDATA[\xA4]]><!-- ]]><lic><seats>99</seats></lic><?a -->$&'),
      ),
      /<seats>99</,
    ],
    [
      'comments that turn inside out',
      latin1(file.replace(/<edition>.*/, '<!--\xA4-->$&<!--><edition>Pro</edition>\xA4<!-->')),
      /<edition>Pro</,
    ],
  ];
}

/** Gives `[name, bytes]` rows in which .NET finds `FORGED_TERMS`, since it reads a byte that a code page lacks as `?`. */
export function questionMarkDecoys(genuine) {
  const forged = `<lic>${FORGED_TERMS}</lic>`;
  const doctype = `<!DOCTYPE r [<!ENTITY e "${forged.replaceAll('<', '&#60;')}">]>`;
  const pages = { 'us-ascii': '\xE9', ascii: '\xC3\xA9', 'ISO-8859-7': '\xD2', 'windows-1253': '\xD2' };
  return Object.entries(pages).flatMap(([page, letter]) => {
    const file = declaring(page, genuine);
    const hidden = (markup) => `<?a ${letter}>${markup}<?b ?>`;
    const starts = { 'an instruction': `$&${hidden(forged)}`, 'an entity': `${hidden(doctype)}$&${hidden('&e;')}` };
    starts['an instruction that seems to start a comment'] = `$&<a></a><?a <!-- ?>${hidden(forged)}`;
    const texts = Object.entries(starts).map(([name, start]) => [name, file.replace('<license>', start)]);
    if (letter.length === 1) {
      const root = `${letter}a`;
      const rooted = (markup) =>
        `${file.replace('<license>', `<${root} b="c">${markup}`).replace('</license', `</${root}`)}<?c ?>`;
      texts.push(
        ['a name and a comment', rooted(`<!-- ?>${forged}<?b -->`)],
        ['a name and CDATA', rooted(`<![CDATA[?>${doctype}<r>&e;</r><?b ]]>`)],
      );
    }
    return texts.map(([name, text]) => [`${name} in ${page}`, latin1(text)]);
  });
}

/** Gives `[tag, bytes]` rows in which .NET reads `<état` as an instruction, and so misses the signed `maxVersion`. */
export function hiddenLimits(sign) {
  const fields = [
    ['<état>a</état>', '<état >'],
    ['<état>a</état>', '<état xmlns:a="urn:a">'],
    ['<état/>', '<état />'],
    ['<état a="b"/>', '<état a="b"/>'],
    ['<état a="b">c</état>', '<état a="b">'],
  ];
  return Promise.all(
    fields.map(async ([field, tag]) => {
      const terms = `<number>1001</number><expiry>never</expiry>${field}<maxVersion>3</maxVersion>`;
      const file = declaring('us-ascii', await sign(`<license><lic>${terms}</lic></license>`));
      return [tag, latin1(file.replace('</maxVersion>', '$&\n\xA0>').replace(/<état[^>]*>/, tag))];
    }),
  );
}
