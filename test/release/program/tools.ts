import {
  buildPage,
  checkManifest,
  computeHash,
  inspectLicense,
  issueLicense,
  junitReport,
  signedBytes,
  writeFixtures,
} from 'licsign/issuer';
import type { Signer } from 'licsign/issuer';
import { show } from './show.js';

async function* chunks(): AsyncIterable<Uint8Array> {
  yield new Uint8Array([1, 2, 3]);
}

export async function useTools(signer: Signer): Promise<void> {
  const { publicKey } = signer;
  const { text } = await issueLicense({ number: '9', expiry: 'never' }, { signer });
  for (const seen of [await inspectLicense(text), await inspectLicense(text, { publicKey })]) {
    const { verified, status, message, format, keyId, daysLeft, license } = seen;
    show(
      'inspect',
      verified,
      status === 'unverified',
      typeof message,
      format,
      keyId?.length,
      daysLeft,
      license?.number,
    );
  }
  const signed: Uint8Array = await signedBytes(text, { publicKey });
  show('signed bytes', new TextDecoder().decode(signed).includes('<number>9</number>'));

  for (const algorithm of ['md5', 'sha1', 'sha256', 'sha384', 'sha512'] as const) {
    show('algorithm', await computeHash(chunks(), { algorithm, hmacKey: new Uint8Array([7]) }));
  }
  for (const encoding of ['utf8', 'utf16le', 'ascii'] as const) show('encoding', await computeHash('é', { encoding }));
  for (const output of ['hex', 'HEX', 'base64', 'dashed'] as const) show('output', await computeHash('', { output }));

  const manifest: string = await writeFixtures({ out: 'fixtures', product: 'Atlas', force: true });
  const cases = await checkManifest(manifest);
  show(
    'manifest',
    cases.every(({ passed }) => passed),
    cases.some(({ status }) => status === 'expired'),
  );
  const report: string = junitReport([
    { file: 'a.xml', expected: 'valid', status: 'expired', message: 'Too late.', passed: false },
  ]);
  show('junit', report.includes('<failure'), report.includes('a.xml'));

  const page: string = await buildPage({ publicKey, product: 'Atlas', dateOrder: 'dmy', allowWeakKey: false });
  show('page', page.includes('Atlas'));
}
