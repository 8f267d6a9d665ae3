import { expect, test } from 'vitest';
import { simulateAccess } from '../support/access.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

test('tokens and sessions follow the model on two hosts, through restores', async () => {
  const seen = new Set();
  for (const seed of [1, 2, 3, 4, 5, 6]) for (const name of await simulateAccess(acme, seed, 70)) seen.add(name);
  expect([...seen].sort()).toEqual([
    'lapsed',
    'name given again',
    'read-only',
    'removed while in',
    'restored a removed token',
    'restored an ended session',
  ]);
});
