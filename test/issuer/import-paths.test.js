import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { mapOf } from '../../src/cli/flags/terms.ts';
import { printable } from '../../src/cli/terminal.ts';
import { parseXml } from '../../src/format/xml/parse.ts';
import { mapTerms } from '../../src/issuer/import/map-terms.ts';
import { valuesOf } from '../../src/issuer/import/values.ts';
import { previewImport } from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { signEnveloped } from '../support/enveloped.js';
import { keyPair } from '../support/keys.js';

const keys = keyPair();
const signed = (body) => signEnveloped(`<App>${body}</App>`, keys.privateKey);
const preview = (body, options) => previewImport(signed(body), { oldKey: keys.publicKey, ...options });
const listedIn = (message) => /The signed values are: (.*)\.$/m.exec(message)[1].split(', ');

const ATTRS = '<Attr Name="Owner">Example</Attr><Attr Name="Expires">2027-01-31</Attr>';

test.each([
  [ATTRS, 'Attr[Expires]'],
  ['<Attr Name="Expires">2027-01-31</Attr>', 'Attr'],
  ['<A key="Owner" value="Example"/><A key="Expires" value="2027-01-31"/>', 'A[Expires]/@value'],
  ['<A n="Owner">Example</A><A n="Expires">2027-01-31</A>', 'A[#2]'],
  ['<E><Key>Owner</Key><V>Example</V></E><E><Key>Valid to</Key><V>2027-01-31</V></E>', 'E[Valid to]/V'],
  ['<k>Owner</k><s>Example</s><k>Expires</k><s>2027-01-31</s>', 's[#2]'],
])('--expiry never warns of the date in %s, with a --map that keeps it', async (body, path) => {
  const onWarning = vi.fn();
  await preview(body, { expiry: 'never', onWarning });
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining(`${path}=expiry`));
  expect((await preview(body, { map: { [path]: 'expiry' } })).expiry).toBe('2027-01-31');
});

test.each([
  ['<Attr Name="Expires">2027-01-31</Attr>', 'Attr[Expires]'],
  [`<All>${ATTRS}</All>`, 'Attr[Expires]'],
  ['<A name="a, b">2027-01-31</A><A name="c">x</A>', 'A[a, b]'],
  ['<A name="a" end="2027-01-31"/>', 'A[a]/end'],
  ['<A><B>x</B></A><A><End>2027-01-31</End></A>', '/App/A/End'],
  ['<A Name="x">2027-01-31</A><A name="y">z</A>', 'A'],
])('in %s, the unlisted path %s fits too', async (body, path) => {
  expect((await preview(body, { map: { [path]: 'expiry' } })).expiry).toBe('2027-01-31');
});

test('a path that fits several values lists those', async () => {
  await expect(preview(ATTRS, { map: { Attr: 'expiry' } })).rejects.toThrow('these: Attr[Owner], Attr[Expires].');
});

test('the command takes each value as it lists it', () => {
  const space = workspace();
  space.write('old.pem', keys.publicKey);
  space.write('old.xml', signed(`${ATTRS}<P key="a=b c">p</P><P key="x&#10;y">q</P>`));
  const command = ['import', 'old.xml', '--old-key', 'old.pem', '--dry-run', '--json'];
  const maps = listedIn(space.run(command).stderr).flatMap((path, index) => ['--map', `${path}=field:v${index}`]);
  const [{ license }] = jsonLines(space.ok([...command, ...maps, '--expiry', 'never']));
  expect(Object.values(license.fields)).toEqual([
    'Owner',
    'Example',
    'Expires',
    '2027-01-31',
    'a=b c',
    'p',
    'x\ny',
    'q',
  ]);
});

test('every listed path names its own value', () => {
  const text = fc.constantFrom('', 'x', 'y', '2', '#2', 'a=b', ' x ', 'a, b', 'x]/@b', 'x/A', '&#10;', '\u202E', 'é');
  const names = fc.constantFrom('name', 'Name', 'key', 'id', 'A', 'p:A', 'q:A', '__proto__');
  const attributes = fc
    .uniqueArray(fc.tuple(names, text), { selector: ([name]) => name, maxLength: 3 })
    .map((pairs) => pairs.map(([name, value]) => ` ${name}="${value}"`).join(''));
  const tag = fc.constantFrom('A', 'p:A', 'App', 'Name', 'Key', '__proto__', 'A\u1680');
  const content = (depth) =>
    fc.array(depth ? fc.oneof(text, element(depth - 1), element(depth - 1)) : text, { maxLength: 3 });
  const element = (depth) =>
    fc
      .tuple(tag, attributes, content(depth))
      .map(([name, given, inner]) => `<${name}${given}>${inner.join('')}</${name}>`);

  fc.assert(
    fc.property(attributes, content(3), (given, inner) => {
      const { root } = parseXml(`<App xmlns:p="urn:p" xmlns:q="urn:q" z="1"${given}>${inner.join('')}</App>`);
      const read = (options) => mapTerms({ content: root, scheme: 'enveloped' }, options);
      let paths;
      try {
        read({});
      } catch ({ message }) {
        paths = listedIn(printable(message));
      }
      const map = mapOf({ map: paths.map((path, index) => `${path}=field:v${index}`) });
      const wanted = valuesOf(root).map((value, index) => [`v${index}`, value.text]);
      expect(Object.entries(read({ map, expiry: 'never' }).fields)).toEqual(wanted);
    }),
    { seed: 12, numRuns: 1000 },
  );
});
