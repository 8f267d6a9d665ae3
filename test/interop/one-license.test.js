import { describe, expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { decoys, FORGED_TERMS } from '../support/decoys.js';
import { hiddenLimits, misleadingPastes, questionMarkDecoys, swallowingDecoys, TERMS } from '../support/pastes.js';
import { missing } from '../support/programs.js';
import { FORMATS, vendor } from '../support/signing.js';
import { termsIn, trials } from '../support/wrappings.js';
import { csharp, java } from './toolchain.js';

const acme = await vendor();

describe.skipIf(missing('xmllint'))('xmllint', async () => {
  const files = await Promise.all(FORMATS.map((format) => acme.issue({ expiry: '2030-12-31' }, { format })));
  const FORGED_NUMBERS = 'count(//*[local-name()="lic"]/number[. != "1001"])';
  /** "" for what is not XML. */
  const countIn = (space, input) =>
    space.exec('xmllint', ['--nonet', '--noent', '--xpath', FORGED_NUMBERS, space.write('a.xml', input)]).stdout.trim();

  test.each(await trials(acme))('finds no other terms in whatever is accepted as %s', async (_, trial) => {
    const space = workspace();
    const samples = trial.samples(20);
    let read = 0;
    for (const input of samples) {
      if (!(await trial.accepts(input))) continue;
      // What xmllint read, written plainly.
      const flags = ['--nonet', '--noent', '--dropdtd', '--encode', 'UTF-8'];
      const found = termsIn(space.exec('xmllint', [...flags, space.write('a.xml', input)]).stdout, trial.name);
      const forged = found.filter((terms) => !trial.isGenuine(terms));
      expect(forged, String(input).slice(0, 2000)).toEqual([]);
      if (found.length > 0) read++;
    }
    expect(read).toBeGreaterThan(samples.length / 50);
  });

  test('does find them in decoys', () => {
    const space = workspace();
    const fooled = decoys(files[0]).filter(([, input]) => countIn(space, input) === '1');
    expect(fooled.map(([name]) => name)).toEqual(
      expect.arrayContaining(['file-in-comment', 'root-named-lic', 'entity', 'utf-7', 'borrowed-end-tag']),
    );
  });

  const limited = await acme.issue(TERMS);

  test.each(misleadingPastes(limited))('as a reader of HTML, is misled by %s', (_, text, path, found) => {
    const space = workspace();
    const read = (input) => space.exec('xmllint', ['--html', '--xpath', path, space.write('a.html', input)]).stdout;
    expect(read(text).trim()).toBe(found);
    expect(read(limited).trim()).not.toBe(found);
  });

  test('reads other limits once quotes in CDATA are curled, so that is not repaired', async () => {
    const limits = '<limits><![CDATA[{"plan":"a","users":"5"}]]></limits>';
    const typed = `<r><lic><number>1</number><expiry>never</expiry>${limits}</lic></r>`;
    const signed = await acme.sign(typed, { format: 'simple' });
    const curled = signed.replace('","users":"', '”,”users”:”');
    const space = workspace();
    const read = (input) =>
      JSON.parse(space.execOk('xmllint', ['--xpath', 'string(//limits)', space.write('a.xml', input)]));
    expect([read(signed).users, read(curled).users]).toEqual(['5', undefined]);
    expect((await acme.verify(curled)).status).toBe('bad-signature');
  });
});

describe.skipIf(missing('java', 'javac'))('Java’s parser', async () => {
  const reader = java('programs/ReadLic.java');
  const genuine = await acme.issue({ expiry: 'never', edition: 'Basic', features: { basic: '' } });
  const read = (input) => {
    const space = workspace();
    return reader.run(space, [space.write('a.xml', input)]);
  };

  test.each(swallowingDecoys(genuine))('finds other terms through %s', (_, bytes, found) => {
    expect(read(bytes)).toMatchObject({ status: 0, stdout: expect.stringMatching(found) });
    expect(read(genuine).stdout).not.toMatch(found);
  });

  test('gives up on comments of words that a lead byte leaves open, so they may be accepted', async () => {
    const text = genuine.replace('UTF-8', 'EUC-JP').replace(/<edition>.*/, '<!--\xA4-->$&<!--\xA4 -->');
    const bytes = Buffer.from(text, 'latin1');
    expect((await acme.verify(bytes)).status).toBe('valid');
    expect(read(bytes).stderr).toContain('"--" is not permitted');
  });
});

describe.skipIf(missing('mono', 'mcs'))('Mono’s parser', async () => {
  const reader = csharp('programs/ReadLic.cs');

  test.each(questionMarkDecoys(await acme.issue(TERMS)))('finds other terms through %s', (_, bytes) => {
    const space = workspace();
    expect(reader.run(space, [space.write('a.xml', bytes)]).stdout.trim()).toBe(FORGED_TERMS);
  });

  test.each(await hiddenLimits(acme.sign))('reads a limit as part of an instruction after %j', (_, bytes) => {
    const space = workspace();
    expect(reader.run(space, [space.write('a.xml', bytes)]).stdout).toMatch(/<\?tat [^]*<maxVersion>[^]*\?>/);
  });
});

describe.skipIf(missing('xmlsec1'))('the issuer warns exactly when xmlsec1 refuses', () => {
  test.each([
    ...['urn:a', 'urn:a%20', 'http://[::1]/a', 'https://example.com:8080/a?b=c#d'],
    ...['a', '/a/b', '#x', 'http://example.com/?a&amp;b', 'urn:a b', 'urn:é', 'urn:a%zz', 'http://example.com:x/'],
  ])('the namespace %s', async (uri) => {
    const space = workspace(acme);
    const warnings = [];
    const typed = `<r><lic xmlns:a="${uri}"><number>1</number><expiry>never</expiry><a:b>1</a:b></lic></r>`;
    space.write('a.xml', await acme.sign(typed, { onWarning: (message) => warnings.push(message) }));
    const { status } = space.exec('xmlsec1', 'verify --pubkey-pem keys/public.pem --id-attr:Id lic a.xml');
    expect(warnings).toEqual(status === 0 ? [] : [expect.stringContaining('xmlsec1')]);
  });
});
