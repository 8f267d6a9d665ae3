// SEATS_SEED and SEATS_HISTORIES, and LICSIGN_SEED and LICSIGN_LIVES, choose others, as they do on a file.
import { createService } from 'licsign/service';
import { describe, expect, test } from 'vitest';
import { live, report, seedsFrom, servicesOf, SHOPS } from '../support/lives/index.js';
import { emptyDatabase } from '../support/postgres/databases.js';
import { newDatabase } from '../support/postgres/ledgers.js';
import { simulate, storiesOf } from '../support/seats/simulate.js';
import { vendor } from '../support/signing.js';

test('the seven rules of seats hold in every history', async () => {
  const histories = process.env.SEATS_HISTORIES ?? 40;
  const { premises, failures } = await simulate({ database: await newDatabase(), histories });
  expect(storiesOf(failures)).toBe('');
  expect(premises['seat-stays-taken']).toBeGreaterThan(0);
});

const seeds = seedsFrom(Number(process.env.LICSIGN_SEED ?? 1), Number(process.env.LICSIGN_LIVES ?? 3));
const start = servicesOf({ createService, signer: (await vendor('ec')).signer, emptyLedger: emptyDatabase });

describe.each(Object.keys(SHOPS))('%s', (name) => {
  test.each(seeds)('the customer of seed %i always has what they are owed', async (seed) => {
    const outcome = await live(SHOPS[name], seed, start);
    expect(outcome.faults, report(SHOPS[name], outcome)).toEqual([]);
  });
});
