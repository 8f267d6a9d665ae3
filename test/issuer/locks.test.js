import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import * as issuer from '../../src/issuer/index.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';
import { otherProcess } from '../support/sqlite.js';

const { signer } = await vendor('ec');

async function desk(settings) {
  const space = workspace();
  const path = space.path("it's a ledger?.db");
  const ledger = await issuer.openLedger(pathToFileURL(path), settings);
  onTestFinished(() => ledger.close());
  await issuer.issueLicense({ number: '1', days: 9, seats: 1 }, { signer, ledger });
  return { space, path, ledger, options: { signer, ledger } };
}

const CALLS = {
  openLedger: async ({ path, timeout }) => (await issuer.openLedger(path, { timeout })).close(),
  issueLicense: ({ options }) => issuer.issueLicense({ number: '2', days: 1 }, options),
  signLicense: ({ options }) =>
    issuer.signLicense('<a><lic><number>2</number><expiry>never</expiry></lic></a>', options),
  renewLicense: ({ options }) => issuer.renewLicense('1', { days: 1 }, options),
  activateLicense: ({ options }) => issuer.activateLicense('1', 'a', options),
  reissueLicenses: ({ options, space }) => issuer.reissueLicenses({ ...options, out: space.path('out') }),
  issueBulk: ({ options, space }) =>
    issuer.issueBulk({ ...options, from: space.write('a.csv', 'number,days\n2,1\n'), out: space.path('out') }),
  forgetLicense: ({ options }) => issuer.forgetLicense('1', options),
  backUpLedger: ({ ledger, space }) => issuer.backUpLedger(ledger, space.path('copy.db')),
};

// The lock is released by this very event loop, so a call that blocked it could only time out.
test.each(Object.keys(CALLS))('%s waits for a lock without blocking', async (name) => {
  const given = await desk();
  const release = await otherProcess(given.path, 'BEGIN EXCLUSIVE');
  const order = [];
  await Promise.all([
    CALLS[name](given).then(() => order.push('done')),
    sleep(100).then(() => (order.push('released'), release())),
  ]);
  expect(order).toEqual(['released', 'done']);
});

test('when time is up the code is ledger-busy, and the ledger works afterwards', async () => {
  const given = { ...(await desk({ timeout: 30 })), timeout: 30 };
  const release = await otherProcess(given.path, 'BEGIN EXCLUSIVE');
  const busy = { code: 'ledger-busy', message: expect.not.stringMatching(/restore|backup/) };
  for (const call of Object.values(CALLS)) await expect(call(given)).rejects.toMatchObject(busy);
  expect(() => given.ledger.get('1')).toThrow(expect.objectContaining(busy));
  await release();
  expect((await CALLS.issueLicense(given)).created).toBe(true);
  // This process holds no lock any more.
  await otherProcess(given.path, 'BEGIN EXCLUSIVE');
});

test('a full disk advises freeing space, and loses nothing', async () => {
  const { ledger, options } = await desk();
  storeOf(ledger).database.exec('PRAGMA ledger.max_page_count = 1');
  const issuing = issuer.issueLicense({ days: 1, fields: { long: 'x'.repeat(50_000) } }, options);
  await expect(issuing).rejects.toThrow(/disk is full(?!.*restore)/);
  expect([...ledger.list()]).toHaveLength(1);
});

test.runIf(existsSync('/proc/self/fd'))('close lets go of the file at once', async () => {
  const { ledger, path } = await desk();
  const isOpen = () =>
    readdirSync('/proc/self/fd').some(
      (fd) => existsSync(`/proc/self/fd/${fd}`) && readlinkSync(`/proc/self/fd/${fd}`) === path,
    );
  expect([[...ledger.list()].length, isOpen()]).toEqual([1, true]);
  ledger.close();
  expect(isOpen()).toBe(false);
  expect(() => ledger.get('1')).toThrow('closed');
});
