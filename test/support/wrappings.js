// A genuine file, perhaps changed within, perhaps a forged one, and markup that may hide either from some reader.
import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { signRevocations } from '../../src/issuer/index.ts';
import { signedList } from '../../src/verifier/internal.ts';
import { FORGED_TERMS, inHtml, textForm, undeclared } from './decoys.js';
import { FORMATS } from './signing.js';

const one = (choices) => fc.constantFrom(...choices);
const same = (text) => text;
const swap = (from, to) => (text) => text.replace(from, to);

const PROLOGS = ['', '', '<?xml version="1.0"?>', '<!DOCTYPE html>', '<!DOCTYPE html>', '<!DOCTYPE a>', '<?a:b ?>'];
const SPELLINGS = [same, undeclared, undeclared, textForm, (text) => textForm(text).replace(/-.*-/g, ''), inHtml];
const HIDINGS = [
  ['', ''],
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?a ', '?>'],
  ['<p>', '</p>'],
];
const ROOTS = [
  ['<license>', '</license>'],
  ['<html>', '</html>'],
  ['<lic>', '</lic>'],
  ['<a>'.repeat(40), '</a>'.repeat(40)],
];
const ENCODINGS = [
  same,
  same,
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text.replace('UTF-8', 'UTF-16')}`, 'utf16le'),
];

/** Changes within the signed element. Most are what a repair might undo. */
const edits = fc.oneof(
  fc.constant(same),
  fc.tuple(one(['”', '\\"', '"']), one(['\xA0', ' ', '\n']), fc.boolean()).map(([quote, space, inValue]) => {
    const open = `xmlns:a="x${quote}${space}xmlns:b='y"`;
    return inValue
      ? swap('name="projects">', `name="projects" ${open}>9999'>`)
      : swap('name="basic"', `${open} name="enterprise" xmlns:c="z'${space}name=${quote}basic"`);
  }),
  one([
    ...['\n-', '\n> ', '\n', '<!--a-->'].map((gap) => swap(/"basic" ?\/>/, `"basic">${gap}</feature>`)),
    ...['\\"A\\"', '“A”'].map((quoted) => swap('"A"', quoted)),
    ...[' xmlns:a="urn:a"', ' xmlns="urn:a"', ' a="b"', '\xA0', '\n'].map((more) => swap('<number', `$&${more}`)),
    swap(/number>/g, 'number\uFEFF>'),
    swap('Example ', 'Example  '),
    swap('"basic"', "'basic'"),
    swap('"basic"', '“basic”'),
  ]),
);

function wrappings(files, name, terms) {
  const element = `<${name}>${terms}</${name}>`;
  const forgeries = [
    ...['', '', '', element, `<!--${element}-->`, `<${name}/>`, `<${name} a=">"/>`, `<${name} Id="a">`],
    `<${name}\nId="a">${terms}</${name} >`,
    ...['p', 'p\u1680'].map((prefix) => `<${prefix}:${name} xmlns:${prefix}="urn:p">${terms}</${prefix}:${name}>`),
  ];
  const fakeStarts = ['<!--<lic>-->', '<!--<lic a>-->', '<lic/>'];
  return fc
    .tuple(edits, ...[files, PROLOGS, forgeries, SPELLINGS, HIDINGS, ROOTS, fakeStarts, ENCODINGS].map(one), fc.nat())
    .map(([edit, genuine, prolog, forged, spell, [open, close], [start, end], fakeStart, encode, place]) => {
      const file = edit(genuine);
      const hidden = open + spell(file) + close;
      const inRoot = (text) => undeclared(file).replace('>', () => `>${text}`);
      const arrangements = [
        () => undeclared(file),
        () => hidden + start + forged + end,
        () => start + hidden + forged + end,
        () => start + forged + hidden + end,
        () => start + forged + end + hidden,
        () => inRoot(open + forged + close),
        // The second copy is the one that a parser sees.
        () => `<!--${genuine}-->${undeclared(file)}`,
        () => `<r><?a <?xml ${inRoot(fakeStart)}?>${forged}<!--</lic>--></r>`,
        // The file's comment is all that a parser sees of it.
        () => `<r><?a <?xml ${undeclared(file).replace(/<number>1001.*/, `$&<!--?>${element}<?b -->`)}?></r>`,
      ];
      return encode(prolog + arrangements[place % arrangements.length]());
    });
}

const childrenOf = (element) => Array.from(element.childNodes).filter((child) => child.nodeType === child.ELEMENT_NODE);

function describe(element) {
  const attributes = Array.from(element.attributes).filter(({ name }) => !/^xmlns\b/.test(name));
  const children = childrenOf(element);
  const content = children.length > 0 ? children.map(describe) : element.textContent.trim();
  return JSON.stringify([element.tagName, attributes.map(({ name, value }) => `${name}=${value}`).sort(), content]);
}

/** Every name, attribute and value of each element called `name`, as xmldom reads them. None if it cannot. */
export function termsIn(input, name) {
  const fail = (message) => {
    throw new Error(message);
  };
  const text =
    typeof input === 'string' ? input : new TextDecoder(input[0] === 0xff ? 'utf-16' : 'utf-8').decode(input);
  let document;
  try {
    document = new DOMParser({ errorHandler: { error: fail, fatalError: fail, warning: fail } }).parseFromString(text);
  } catch {
    return [];
  }
  const isWrapper = (element) => element === document.documentElement && element.getElementsByTagName(name).length > 0;
  return Array.from(document.getElementsByTagName('*'))
    .filter((element) => element.localName === name && !isWrapper(element))
    .map(describe);
}

/** Gives `[title, { name, samples(seed), accepts(input), isGenuine(terms) }]` rows. */
export async function trials(acme) {
  const terms = { expiry: '2030-12-31', licensee: 'Example "A"', features: { basic: '', projects: '5' } };
  const licenses = await Promise.all(FORMATS.map((format) => acme.issue(terms, { format })));
  const filler = Array.from({ length: 300 }, (_, index) => String(index).padStart(900, '2'));
  const lists = await Promise.all([['n'], filler].map((more) => signRevocations(['1001', ...more], acme)));
  const trial = (files, name, numRuns, accepts) => {
    const genuine = files.flatMap((file) => termsIn(file, name));
    const samples = (seed) => fc.sample(wrappings(files, name, FORGED_TERMS), { seed, numRuns });
    return { name, samples, accepts, isGenuine: (found) => genuine.includes(found) };
  };
  const isList = (input) => signedList(input, acme).then(Boolean, () => false);
  return [
    ['a license', trial(licenses, 'lic', 3000, async (input) => (await acme.verify(input)).valid)],
    ['a list', trial([lists[0]], 'revoked', 800, isList)],
    ['a long list', trial([lists[1]], 'revoked', 150, isList)],
  ];
}
