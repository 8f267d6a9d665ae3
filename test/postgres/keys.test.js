import { expect, onTestFinished, test } from 'vitest';
import { issueBulk, openLedger } from '../../src/issuer/index.ts';
import { numberForKey } from '../../src/issuer/ledger/activation-keys.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { workspace } from '../support/cli.js';
import { newDatabase } from '../support/postgres/ledgers.js';
import { vendor } from '../support/signing.js';

const { signer } = await vendor('ec');
const KEY = 'mini-3f2504e0-4f89-41d3-9a0c-0305e82c3301';

test('of hosts that give one key to different licenses, one succeeds, and the key is found in any case', async () => {
  const url = await newDatabase();
  const space = workspace();
  const ledgers = await Promise.all([1, 2, 3].map(() => openLedger(url)));
  onTestFinished(() => Promise.all(ledgers.map((ledger) => storeOf(ledger).close())));
  const jobs = ledgers.map((ledger, number) => {
    const csv = `number,email,expiry,activationKey\n${number},a@example.com,never,${number ? KEY.toUpperCase() : KEY}`;
    const map = { activationKey: 'activationKey' };
    return issueBulk({ ledger, signer, map, from: space.write(`${number}.csv`, csv), out: space.path('out') });
  });
  const failures = (await Promise.allSettled(jobs)).map(({ reason }) => reason?.message);
  expect(failures.filter(Boolean)).toEqual(Array(2).fill(expect.stringContaining('key belongs to license')));

  const winner = String(failures.indexOf(undefined));
  const ownerOf = (typed) => storeOf(ledgers[0]).read(() => numberForKey(typed));
  expect([await ownerOf(KEY.replace('mini', ' Mini')), await ownerOf(`${KEY}\0`)]).toEqual([winner, undefined]);
  expect(space.run(`send --unsent --ledger ${url}`).stderr).toContain('The mail for 1 license is in the outbox');
});
