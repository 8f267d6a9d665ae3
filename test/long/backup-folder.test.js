import { appendFileSync, copyFileSync, existsSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { activationKey, forgetLicense, openLedger, restoreLedger } from '../../src/issuer/index.ts';
import { backupsIn, backUpToFolder } from '../../src/issuer/ledger/backup-folder.ts';
import { backupAge } from '../../src/issuer/ledger/last-backup.ts';
import { addShopEvent } from '../../src/issuer/ledger/shop-events.ts';
import { run } from '../../src/issuer/ledger/steps.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';

const HOUR = 3_600_000;
const acme = await vendor('ec');

afterEach(() => vi.useRealTimers());

async function desk(keep) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2030-01-01') });
  const space = workspace();
  const folder = space.path('backups');
  const self = {
    space,
    folder,
    warnings: [],
    ledger: await openLedger(space.path('licenses.db')),
    pass: (hours) => vi.setSystemTime(Date.now() + hours * HOUR),
    issue: (number) => acme.issue({ number, product: 'Atlas', days: 9 }, { ledger: self.ledger }),
    backUp() {
      self.pass(1);
      return backUpToFolder(self.ledger, { folder, keep }, { onWarning: (message) => self.warnings.push(message) });
    },
    async loseLedger(backup) {
      self.ledger.close();
      rmSync(space.path('licenses.db'));
      if (backup) await restoreLedger(backup, space.path('licenses.db'));
      self.ledger = await openLedger(space.path('licenses.db'));
    },
    kept: () => backupsIn(folder).map(({ path }) => path),
  };
  onTestFinished(() => self.ledger.close());
  return self;
}

test('the newest are kept, and the ledger knows their age', async () => {
  const { issue, backUp, kept, pass, ledger, warnings } = await desk(2);
  const age = () => storeOf(ledger).read(backupAge);
  expect(await age()).toBe(Infinity);
  const written = [];
  for (const number of '1234') written.unshift((await issue(number), await backUp()));
  expect([kept(), warnings]).toEqual([written.slice(0, 2), []]);
  expect(basename(written[0])).toMatch(/^licenses-2030-01-01T040000Z-\w{12}\.db$/);
  pass(3);
  expect(await age()).toBe(3 * HOUR);
  pass(-9);
  expect(await age()).toBe(Infinity);
});

test('no file goes that licsign did not write as it is', async () => {
  const { space, folder, backUp, warnings } = await desk(1);
  const first = await backUp();
  const like = (day) => first.replace('2030-01-01', `2029-01-0${day}`);
  copyFileSync(first, space.path('backups/monday.db'));
  symlinkSync(space.path('backups/monday.db'), like(1));
  space.write(`backups/${basename(like(2))}`, 'notes');
  space.write(`backups/${basename(like(3))}/inside`, 'notes');
  space.write('backups/.licsign-1-abc.tmp', 'another host is writing this');
  appendFileSync(first, 'x');
  const others = readdirSync(folder);
  utimesSync(space.write('backups/.licsign-1-def.tmp', 'a killed process left this'), 0, 0);
  utimesSync(space.path('backups/.licsign-1-abc.tmp'), new Date(), new Date());
  await backUp();
  const last = await backUp();
  expect(readdirSync(folder).sort()).toEqual([...others, basename(last)].sort());
  expect(warnings[0]).toContain(`${first} is kept, since it was changed or damaged`);
});

test('a backup that fails removes nothing', async () => {
  const { backUp, kept, ledger } = await desk(1);
  const first = await backUp();
  vi.spyOn(storeOf(ledger), 'copyTo').mockRejectedValue(new Error('The disk is full.'));
  await expect(backUp()).rejects.toThrow('The disk is full.');
  expect(kept()).toEqual([first]);
});

test('backups from a clock that was ahead do not push out the true ones', async () => {
  const { backUp, kept, pass } = await desk(2);
  pass(9000);
  const ahead = [await backUp(), await backUp()];
  pass(-9000);
  const written = [await backUp(), await backUp(), await backUp()];
  expect(kept().sort()).toEqual([...written.slice(1), ...ahead]);
});

const PAYMENT = { digest: 'a', shop: 'stripe', purchase: 'cs_1', fact: {}, refs: [] };
const write = (ledger, work) => storeOf(ledger).write(work);

test.each([
  ['a payment without a license', 'stripe cs_1', (ledger) => write(ledger, () => addShopEvent(PAYMENT))],
  ['a note', '1', (ledger) => write(ledger, () => run("INSERT INTO notes VALUES (1, '1', 1, 'ann', 'Called')"))],
  ['another first key', '1', (ledger) => write(ledger, () => run("UPDATE licenses SET activation_key = 'OTHER'"))],
])('a backup that alone has %s is kept', async (_, name, record) => {
  const self = await desk(1);
  await self.issue('1');
  await activationKey('1', { ledger: self.ledger });
  copyFileSync(await self.backUp(), self.space.path('poorer.db'));
  await record(self.ledger);
  const richer = await self.backUp();
  await self.loseLedger(self.space.path('poorer.db'));
  expect([await self.backUp(), richer]).toEqual(self.kept());
  expect(self.warnings.at(-1)).toContain(`${richer} is kept, since it has records that the ledger lacks, of: ${name}.`);
});

test('a replaced key and a forgotten customer keep no old backup', async () => {
  const { issue, backUp, kept, ledger } = await desk(1);
  for (const number of '12') await issue(number).then(() => activationKey(number, { ledger }));
  await backUp();
  await activationKey('1', { ledger, replace: true });
  await forgetLicense('2', { ledger });
  expect([await backUp()]).toEqual(kept());
});

test('whatever is lost or restored, every license that was backed up stays in some backup', async () => {
  const step = fc.constantFrom('issue', 'issue', 'back up', 'back up', 'back up', 'lose', 'restore', 'set clock back');
  const history = async (keep, steps) => {
    const self = await desk(keep);
    const held = new Map();
    let numbers = [];
    for (const [index, kind] of steps.entries()) {
      if (kind === 'issue') numbers = (await self.issue(String(index)), [...numbers, String(index)]);
      if (kind === 'set clock back') self.pass(-2.7);
      if (kind === 'lose' || kind === 'restore') {
        const oldest = kind === 'restore' ? self.kept().at(-1) : undefined;
        await self.loseLedger(oldest);
        numbers = held.get(oldest) ?? [];
      }
      if (kind !== 'back up') continue;
      const before = self.kept();
      const latest = await self.backUp();
      held.set(latest, numbers);
      const older = before.filter((path) => path < latest).slice(keep - 1);
      const spare = older.filter((path) => held.get(path).every((number) => numbers.includes(number)));
      expect(before.filter((path) => !existsSync(path))).toEqual(spare);
      expect(new Set(self.kept().flatMap((path) => held.get(path)))).toEqual(new Set([...held.values()].flat()));
    }
  };
  const steps = fc.array(step, { minLength: 12, maxLength: 20 });
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 3 }), steps, history), { numRuns: 25, seed: 1 });
});
