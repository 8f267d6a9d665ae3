import { encryptLicense, issueLicense, signRevocations } from 'licsign/issuer';
import type { Signer } from 'licsign/issuer';
import { createVerifier, decryptLicense, verifyLicense, verifyUser } from 'licsign/verifier';
import type { License, Status, Verifier, VerifyOptions, VerifyResult } from 'licsign/verifier';
import { checkLicense, installLicense, machineFingerprint } from 'licsign/verifier/node';
import type { CheckOptions, CheckResult, FingerprintOptions } from 'licsign/verifier/node';
import { TERMS } from './issuer.js';
import { show, showFailure } from './show.js';

// prettier-ignore
const STATUSES: Status[] = [
  'valid', 'grace', 'expired', 'not-yet-valid', 'revoked', 'wrong-product', 'wrong-version', 'updates-ended',
  'wrong-machine', 'unchecked-term', 'not-activated', 'clock-rollback', 'bad-signature', 'unknown-key', 'unsigned',
  'malformed', 'ambiguous-date', 'unsupported', 'encrypted', 'too-large', 'not-found',
];

/** As an app's own tests would write one. */
const SAMPLE: License = { number: '1', expiry: 'never', expiresAt: null, features: {}, users: {}, fields: {}, xml: '' };

function showLicense(license: License): void {
  const { product, licensee, email, edition, start, updatesUntil, minVersion, maxVersion, machine } = license;
  const texts: (string | undefined)[] = [
    product,
    licensee,
    email,
    edition,
    start,
    updatesUntil,
    minVersion,
    maxVersion,
  ];
  const numbers: (number | undefined)[] = [license.graceDays, license.seats, license.expiresAt?.getTime()];
  const maps: Record<string, string>[] = [license.features, license.fields];
  show('license', license.number, license.expiry, texts, machine, numbers, maps, Object.keys(license.users));
  show('license', typeof license.issued, license.xml.startsWith('<lic'));
}

function showResult(result: VerifyResult): void {
  const message: string = result.message;
  show('result', result.valid, result.status, STATUSES.includes(result.status), typeof message);
  if (result.valid) {
    const status: 'valid' | 'grace' = result.status;
    const daysLeft: number | null = result.daysLeft;
    show('accepted', status, daysLeft);
    showLicense(result.license);
  } else if (result.status === 'expired') {
    show('expired', result.license.expiry, result.daysLeft);
  } else {
    // @ts-expect-error A refusal may have no license.
    const license: License = result.license;
    show('refused', license?.number);
  }
}

export async function useVerifier(signer: Signer): Promise<void> {
  const { text } = await issueLicense(TERMS, { signer, dateOrder: 'dmy' });
  const bytes = new TextEncoder().encode(text);
  const options: VerifyOptions = {
    publicKey: [signer.publicKey, new TextEncoder().encode(signer.publicKey)] as const,
    now: new Date('2050-01-01'),
    product: 'Atlas',
    version: '2.5',
    buildDate: '2050-01-01',
    machine: 'desk',
    revocations: await signRevocations(new Set(['2']), { signer, allowWeakKey: false }),
    dateOrder: 'mdy',
    allowWeakKey: false,
  };
  for (const input of [text, bytes, bytes.buffer, 'no license']) showResult(await verifyLicense(input, options));
  const verifier: Verifier = createVerifier(options);
  showResult(await verifier.verify(text, { now: Date.UTC(2095, 0, 1) }));
  showResult(await verifier.verify(text, { revocations: await signRevocations(['1001'], { signer }) }));
  await showFailure('bad key', () => verifyLicense(text, { publicKey: 'no key' }));
  await showFailure('bad time', () => verifier.verify(text, { now: 'soon' }));

  const { license = SAMPLE } = await verifier.verify(text);
  const listed: boolean[] = [await verifyUser(license, 'bob', 'example'), await verifyUser({ users: {} }, 'ann')];
  show('users', listed);
  const secret: string = await encryptLicense(bytes, 'example');
  const plain: Uint8Array = await decryptLicense(secret, 'example');
  show('decrypt', new TextDecoder().decode(plain) === text);
  await showFailure('not encrypted', () => decryptLicense(text, 'example'));

  const machine: FingerprintOptions = { product: 'Atlas', id: 'desk' };
  const fingerprint: string = machineFingerprint(machine);
  show('fingerprint', fingerprint);
  const check: CheckOptions = { ...options, product: 'Atlas', path: 'app.xml', env: 'NO_LICENSE', stateFile: 'state' };
  const results: CheckResult[] = [await installLicense(text, check), await checkLicense(check)];
  results.forEach(showResult);
  show(
    'sources',
    results.map(({ source }) => source?.endsWith('app.xml')),
  );
}
