import { createPublicKey, randomInt, randomUUID } from 'node:crypto';
import { openLedger } from 'licsign/issuer';
import { createVerifier } from 'licsign/verifier';
import { machineFingerprint } from 'licsign/verifier/node';
import { ensure } from './measure.js';

const anyOf = (values) => values[randomInt(values.length)];
const newMachine = () => machineFingerprint({ product: 'Atlas', id: randomUUID() });

/** The requests of apps, as the client makes them. Activations take the licenses in turn, and refreshes any copy. */
export function appsOf(keys) {
  const copies = [];
  let turn = 0;
  const activate = {
    path: '/v1/activate',
    body: () => ({
      key: keys[turn++ % keys.length],
      product: 'Atlas',
      machine: newMachine(),
      name: 'desk',
      nonce: randomUUID(),
    }),
    onReply: ({ license }) => copies.push(license),
  };
  const refresh = { path: '/v1/refresh', body: () => ({ license: anyOf(copies), nonce: randomUUID() }) };
  return { copies, activate, refresh };
}

/** Every copy that was handed out must verify, and its seat must have outlived the killed service. */
export async function checkCopies(service, copies, privateKey) {
  const publicKey = createPublicKey(privateKey).export({ type: 'spki', format: 'pem' });
  const verifier = createVerifier({ publicKey });
  const ledger = (await openLedger(service.ledger)).promises;
  const seats = new Map();
  for await (const { license, machines } of ledger.list()) seats.set(license.number, machines);
  await ledger.close();
  for (const copy of copies) {
    const { license } = await verifier.verify(copy);
    ensure(license?.licenseExpiry, 'a reply is no signed lease');
    ensure(seats.get(license.number).includes(license.machine), 'an answered activation is not on disk');
  }
}
