import { join } from 'node:path';
import { element, writeXml } from '../../format/xml/write.js';
import type { Status } from '../../verifier/index.js';
import { fingerprintOf, toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { encryptLicense } from '../encryption/encrypt.js';
import { checkWritable, writeFile } from '../files/disk.js';
import { generateKeys } from '../keys/generate.js';
import { loadSigner } from '../keys/signer.js';
import { issueLicense } from '../lifecycle/issue.js';
import { signLicense } from '../lifecycle/sign.js';
import { signRevocations } from '../signing/revocation-list.js';
import type { Terms } from '../terms/types.js';
import type { ManifestCase } from './manifest.js';

export interface FixtureOptions {
  /** The folder to write to. */
  out: PathOrUrl;
  product?: string | undefined;
  force?: boolean | undefined;
}

/**
 * Writes a throwaway key pair, a license for each status that a file can cause, and their manifest.
 * The dates are so far off that each status holds on a real clock. Gives the manifest's path.
 */
export async function writeFixtures(options: FixtureOptions): Promise<string> {
  const { product: named = 'Example App', force } = options;
  const out = toPath(options.out, 'out');
  const product = named.trim();
  const keys = await generateKeys({ passphrase: null });
  const signer = await loadSigner(keys.privateKey);
  const stranger = await loadSigner((await generateKeys({ passphrase: null, algorithm: 'ecdsa' })).privateKey);
  // Not the names that keygen uses, so that no real key is replaced or mistaken for these.
  const files = new Map([
    ['test-private.pem', keys.privateKey],
    ['test-public.pem', keys.publicKey],
  ]);
  const cases: ManifestCase[] = [];

  const add = (expected: Status, text: string, options: ManifestCase['options'] = {}): void => {
    files.set(`${expected}.xml`, text);
    cases.push({ file: `${expected}.xml`, key: 'test-public.pem', options: { product, ...options }, expected });
  };
  const issue = async (status: Status, terms: Terms = {}, by = signer): Promise<string> =>
    (
      await issueLicense(
        { number: `TEST-${status}`, expiry: '2999-12-31', product, licensee: 'Example Customer', ...terms },
        { signer: by },
      )
    ).text;
  const typed = async (content: string): Promise<string> => {
    const xml = `<license><lic><number>TEST</number>${writeXml(element('product', product))}${content}</lic></license>`;
    return (await signLicense(xml, { signer, format: 'simple', dateOrder: 'dmy' })).text;
  };
  const machine = (id: string): string => fingerprintOf(product, { systemId: id });

  const byTerms: [Status, Terms, ManifestCase['options']?][] = [
    ['valid', {}],
    ['grace', { expiry: '2020-01-01', graceDays: 36500 }],
    ['expired', { expiry: '2020-01-01' }],
    ['not-yet-valid', { start: '2999-01-01' }],
    ['revoked', {}, { revocations: 'revocations.xml' }],
    ['wrong-product', { product: `Not ${product}` }],
    ['wrong-version', { minVersion: '999999' }, { version: '1.0.0' }],
    ['updates-ended', { updatesUntil: '2001-01-01' }, { buildDate: '2020-01-01' }],
    ['wrong-machine', { machine: machine('another machine') }, { machine: machine('this machine') }],
    ['unchecked-term', { maxVersion: '999999' }],
    ['not-activated', { seats: 3 }],
  ];
  for (const [status, terms, options] of byTerms) add(status, await issue(status, terms), options);
  files.set('revocations.xml', await signRevocations(['TEST-revoked'], { signer }));

  const good = files.get('valid.xml')!;
  add('ambiguous-date', await typed('<expiry>03/04/2999</expiry>'));
  add('check-in-needed', await typed('<expiry licenseExpiry="2999-12-31">2020-01-01T00:00:01Z</expiry>'));
  add('bad-signature', files.get('expired.xml')!.replace('<expiry>2020', '<expiry>2920'));
  add('unknown-key', await issue('unknown-key', {}, stranger));
  add('unsigned', good.replace(/\s*<Signature[^]*<\/Signature>/, ''));
  add('malformed', good.slice(0, good.indexOf('<Signature')));
  add('unsupported', good.replace('<license>', '<!DOCTYPE license>\n<license>'));
  add('encrypted', await encryptLicense(good, 'test passphrase'));
  add('too-large', good.replace('</license>', `${'<deep>'.repeat(32)}${'</deep>'.repeat(32)}</license>`));
  files.set('manifest.json', `${JSON.stringify({ version: 1, cases }, null, 2)}\n`);

  for (const name of files.keys()) checkWritable(join(out, name), force);
  for (const [name, text] of files)
    writeFile(join(out, name), text, { replace: force, mode: name === 'test-private.pem' ? 0o600 : 0o666 });
  return join(out, 'manifest.json');
}
