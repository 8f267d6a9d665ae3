import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readText } from '../../src/format/text.ts';
import { canonicalize } from '../../src/format/xml/canonical.ts';
import { dropSpace, outerXml, verbatim } from '../../src/format/xml/outer-xml.ts';
import { parseXml } from '../../src/format/xml/parse.ts';
import { samples } from '../support/programs.js';

const read = (bytes) => parseXml(readText(bytes, 2 ** 20));

/**
 * Ill-formed cases that are read on purpose. Editors and .NET's StringWriter leave declarations that the bytes
 * contradict, Windows editors save Windows-1252, and pasting adds blank space.
 */
const REPAIRED = {
  'hst-lhs-007.xml': 'a UTF-8 mark, declaring ISO-8859-1',
  'hst-lhs-008.xml': 'a UTF-16 mark, declaring UTF-8',
  'rmt-e2e-61.xml': 'UTF-8, declaring UTF-16',
  'not-wf-sa-168.xml': 'not UTF-8, so read as Windows-1252',
  'not-wf-sa-169.xml': 'not UTF-8, so read as Windows-1252',
  'not-wf-sa-170.xml': 'not UTF-8, so read as Windows-1252',
  'not-wf-sa-147.xml': 'a blank line before the declaration',
  'o-p01fail1.xml': 'a blank line before the declaration',
  'o-p22fail1.xml': 'a blank line before the declaration',
  'o-p03fail10.xml': 'a vertical tab before the document',
  'o-p03fail11.xml': 'a form feed before the document',
};

describe.skipIf(!samples)('W3C samples', () => {
  const folder = (name) =>
    samples ? readdirSync(join(samples, name)).map((file) => [file, join(samples, name, file)]) : [];
  const [wellFormed, illFormed, examples] = ['xmlconf/well-formed', 'xmlconf/not-well-formed', 'c14n'].map(folder);

  test('all are there', () => {
    expect([wellFormed.length, illFormed.length, examples.length]).toEqual([70, 243, 3]);
  });

  test.each(wellFormed)('%s parses', (_, path) => {
    expect(read(readFileSync(path)).root.name).not.toBe('');
  });

  test.each(illFormed)('%s is refused or repaired on purpose', (file, path) => {
    const parse = () => read(readFileSync(path));
    if (REPAIRED[file]) expect(parse).not.toThrow();
    else expect(parse).toThrow(expect.objectContaining({ code: 'malformed' }));
  });

  test.each(examples)('%s is canonicalised byte for byte', (_, path) => {
    const element = read(readFileSync(join(path, 'input.xml'))).elements.find(({ local }) => local === 'elem2');
    expect(canonicalize(element)).toBe(readFileSync(join(path, 'expected.xml'), 'utf8'));
  });
});

test.each([
  '<a>',
  '<a></b>',
  '<a/><a/>',
  '<a/>x',
  'x<a/>',
  '<a b="1" b="2"/>',
  '<a b=1/>',
  '<a b="<"/>',
  '<a b="1"c="2"/>',
  '<1/>',
  '<a:b/>',
  '<a xmlns:b=""/>',
  '<a xmlns:b="u" xmlns:c="u" b:x="" c:x=""/>',
  '<a xmlns:xml="u"/>',
  '<constructor:a/>',
  '<a>&b;</a>',
  '<a>&constructor;</a>',
  '<a>&amp</a>',
  '<a>&#0;</a>',
  '<a>&#X41;</a>',
  '<a>&#xD83D;&#xDE00;</a>',
  '<a>&#x110000;</a>',
  '<a>]]></a>',
  '<a>\x01</a>',
  '<a><!-- -- --></a>',
  '<a><?xml?></a>',
  '<?xml?><a/>',
])('%j is ill-formed', (text) => {
  expect(() => parseXml(text)).toThrow(expect.objectContaining({ code: 'malformed' }));
});

test('an error names its line', () => {
  expect(() => parseXml('<a>\r\n<b>\r\n</c></a>')).toThrow('mismatched end tag on line 3');
});

test.each([
  ['<a  z = \'"\' b="x\ty\r\nz&#9;>"/>', '<a b="x y z&#x9;>" z="&quot;"></a>'],
  ['<a>x\r\ny&#13;<![CDATA[<&>]]><!--c--><?p  d ?><?q ?></a>', '<a>x\ny&#xD;&lt;&amp;&gt;<?p d ?><?q?></a>'],
  ['<a xmlns="u" xmlns:n="unused"><b xmlns=""><c xmlns=""/></b></a>', '<a xmlns="u"><b xmlns=""><c></c></b></a>'],
  ['<a xmlns:z="u1" xmlns:b="u2" b:k="" z:k="" k=""/>', '<a xmlns:b="u2" xmlns:z="u1" k="" z:k="" b:k=""></a>'],
  ['<a><?p \u00A0d?></a>', '<a><?p \u00A0d?></a>'],
  ['<a 𐐀="" ｚ=""/>', '<a ｚ="" 𐐀=""></a>'],
])('%j is canonically %j', (text, expected) => {
  expect(canonicalize(parseXml(text).root)).toBe(expected);
});

test.each([
  ['<lic> <e/><f></f><g> </g><h>&#32;</h></lic>', '<lic><e /><f></f><g></g><h> </h></lic>'],
  [
    '<lic z=\'">\' a="\r\n\t">a\r\nb><!--c--><![CDATA[<]]><?p?></lic>',
    '<lic z="&quot;&gt;" a="&#xD;&#xA;\t">a\r\nb&gt;<!--c--><![CDATA[<]]><?p ?></lic>',
  ],
  ['<lic b:x="" a:y=""><a:e/></lic>', '<lic b:x="" a:y="" xmlns:a="urn:a" xmlns:b="urn:b"><a:e /></lic>'],
])('%j has the OuterXml %j', (text, expected) => {
  const [, lic] = parseXml(`<r xmlns:a="urn:a" xmlns:b="urn:b">${text}</r>`).elements;
  expect(outerXml(dropSpace(verbatim(lic)))).toBe(expected);
});
