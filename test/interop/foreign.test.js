import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { previewImport } from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { samples } from '../support/programs.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

const rhino = (edition, more) => ({
  number: expect.stringMatching(/^0c6b2abc-/),
  expiry: '9999-12-31T23:59:59Z',
  edition,
  licensee: expect.any(String),
  fields: {},
  features: {},
  ...more,
});
const standard = (expiry, more) => ({
  number: expect.stringMatching(/^77d4c193-/),
  expiry,
  edition: 'Trial',
  licensee: expect.any(String),
  email: expect.stringContaining('@'),
  ...more,
});
const FOREIGN = {
  'gnu-test': {
    number: expect.stringMatching(/^ae8cdf5f-/),
    expiry: '9999-12-31T13:59:59Z',
    edition: 'Standard',
    licensee: 'test-license',
    fields: { quantity: '1', AppId: expect.stringMatching(/^B3BCC7E4-/) },
  },
  'rhino-business-sha1': rhino('Business'),
  'rhino-business-withattributes': rhino('Business', { fields: { prof: 'llb', reporting: 'on' } }),
  'rhino-enterprise-sha512': rhino('Enterprise'),
  'rhino-trial-sha256-expired': rhino('Trial', { expiry: '2013-12-12T14:47:34Z' }),
  'standard-ecdsa-features': standard('2009-12-31T23:00:00Z', {
    fields: { quantity: '1', Assembly_Signature: '123456789' },
    features: { 'Sales Module': 'yes', 'Workflow Module': 'yes', 'Maximum Transactions': '10000' },
  }),
  'standard-ecdsa-trial': standard('1899-12-31T23:00:00Z', { fields: { quantity: '1' } }),
};

describe.skipIf(!samples)('other tools’ files', () => {
  const pathsOf = (name) => {
    const folder = join(samples, 'foreign', name);
    return [
      join(folder, 'license.xml'),
      join(
        folder,
        readdirSync(folder).find((file) => file.startsWith('public')),
      ),
    ];
  };

  test('all import into one ledger and folder, twice over, and verify as ours', () => {
    const space = workspace(acme);
    expect(readdirSync(join(samples, 'foreign')).sort()).toEqual(Object.keys(FOREIGN));
    for (const [name, terms] of [...Object.entries(FOREIGN), ...Object.entries(FOREIGN)]) {
      const [file, key] = pathsOf(name);
      const { status, stderr } = space.run(['import', file, '--old-key', key, '--out', 'out']);
      expect(status, stderr).toBe(0);
      const [result] = jsonLines(space.ok(['verify', /-> (.*)/.exec(stderr)[1], '--at', '1899-01-01', '--json']));
      expect(result.license, name).toMatchObject(terms);
      expect(result.license.seats).toBeUndefined();
    }
    expect(readdirSync(space.path('out'))).toHaveLength(7);
    expect(jsonLines(space.ok('list --json')).map(({ expiry }) => expiry.slice(0, 4))).toEqual([
      '9999',
      '2009',
      '9999',
    ]);
  });

  test.each(Object.keys(FOREIGN))('a changed character in %s is refused', async (name) => {
    const [text, oldKey] = pathsOf(name).map((path) => readFileSync(path, 'utf8'));
    const start = text.search(/<[Ll]icense/);
    const signature = /<Signature(Value)?>[^<]*/.exec(text);
    for (let index = start; index < text.length; index++) {
      // Indentation is not signed. Of a long signature, a sample and the end will do.
      const skipped = index > signature.index + 20 && index < signature.index + signature[0].length - 5 && index % 50;
      if (/\s/.test(text[index]) || skipped) continue;
      const changed = text.slice(0, index) + (text[index] === 'B' ? 'C' : 'B') + text.slice(index + 1);
      await expect(previewImport(changed, { oldKey }), `at ${index}`).rejects.toMatchObject({ code: 'not-authentic' });
    }
  });
});
