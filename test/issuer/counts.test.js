import { expect, test } from 'vitest';
import { overview } from '../../src/desk/overview.ts';
import { activateLicense, issueLicense, openLedger } from '../../src/issuer/index.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';

const { signer } = await vendor('ec');

test('a seat is in use until its license and the grace have ended', async () => {
  const ledger = await openLedger(workspace().ledger);
  for (const [number, terms] of Object.entries({ 1: {}, 2: { graceDays: 5 }, 3: { expiry: 'never' } })) {
    await issueLicense({ number, product: 'Atlas', expiry: '2090-01-01', seats: 2, ...terms }, { signer, ledger });
    await activateLicense(number, 'a', { signer, ledger });
  }
  const store = storeOf(ledger);
  for (const [day, seats] of Object.entries({ '2090-01-01': 3, '2090-01-03': 2, '2090-01-09': 1 })) {
    store.now = () => Date.parse(day);
    expect((await overview({ store, config: { plans: {} } })).seats).toEqual([{ label: 'Atlas', count: seats }]);
  }
  ledger.close();
});
