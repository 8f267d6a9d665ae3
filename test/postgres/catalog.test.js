// The catalog is worked out between a read and a change, while other hosts go on selling.
import { expect, onTestFinished, test } from 'vitest';
import { catalogSome } from '../../src/desk/browse.ts';
import { openLedger } from '../../src/issuer/index.ts';
import { notePlan } from '../../src/issuer/ledger/catalog.ts';
import { ask } from '../support/postgres/databases.js';
import { heldElsewhere, newDatabase, untilWaiting } from '../support/postgres/ledgers.js';
import { vendor } from '../support/signing.js';
import { storeAt } from '../support/store-suite.js';

test('a plan that is noted while its license is entered in the catalog stays', async () => {
  const url = await newDatabase();
  const store = await storeAt(url);
  const ledger = await openLedger(url);
  onTestFinished(() => ledger.close());
  await (await vendor('ec')).issue({ expiry: 'never' }, { ledger });
  const counter = { store, config: { plans: {} } };
  const release = await heldElsewhere(url, 'catalog ');
  const entering = catalogSome(counter);
  await untilWaiting(url);
  await store.write(() => notePlan('1001', 'pro'));
  await release();
  await entering;
  await catalogSome(counter);
  const rows = await ask(url, 'SELECT plan, listed_event_id = event_id AS listed FROM licsign.licenses');
  expect(rows).toEqual([{ plan: 'pro', listed: true }]);
});
