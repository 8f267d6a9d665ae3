// Two hosts' desks on one database. One is stopped before each of its steps in turn, while the other does its work.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, vi } from 'vitest';
import { openDesk } from '../../../src/desk/desk.ts';
import { checkConfig } from '../../../src/issuer/config/config.ts';
import { PostgresStore } from '../../../src/issuer/ledger/postgres/store.ts';
import { first } from '../../../src/issuer/ledger/steps.ts';
import { connectTo } from './databases.js';
import { newDatabase } from './ledgers.js';

const WAITING = `SELECT 1 FROM pg_locks WHERE NOT granted AND pid IN (SELECT pid FROM pg_stat_activity WHERE datname = current_database())`;

/** Gives `{ value }` or `{ code }`. No race may end in a failure of the ledger. */
async function outcomeOf(promise) {
  const outcome = await promise.then(
    (value) => ({ value }),
    (error) => ({ code: error.code, error }),
  );
  if (outcome.error && (!outcome.code || outcome.code.startsWith('ledger-'))) throw outcome.error;
  return outcome;
}

/**
 * `arrange` is called for each place to stop, with a desk and a name that no other call gets. It gives `stopped` and
 * `meanwhile`, which each take their desk, and `check`, which takes their outcomes.
 */
export async function race({ signer, config }, arrange) {
  const url = await newDatabase();
  const stoppedUrl = `${url}?application_name=stopped`;
  let stepsLeft = Infinity;
  function* stopping(steps) {
    let next = steps.next();
    while (!next.done) {
      const isSent = next.value.kind === 'hold' || 'sql' in next.value;
      if (isSent && stepsLeft-- === 0) yield* first('SELECT pg_advisory_xact_lock_shared(1)');
      next = steps.next(yield next.value);
    }
    return next.value;
  }
  for (const way of ['read', 'snapshot', 'write']) {
    const real = PostgresStore.prototype[way];
    vi.spyOn(PostgresStore.prototype, way).mockImplementation(function (work) {
      return real.call(this, this.location() === stoppedUrl ? () => stopping(work()) : work);
    });
  }
  onTestFinished(() => vi.restoreAllMocks());
  const settings = { config: checkConfig(config), trustKeys: [], publicUrl: 'https://licenses.example' };
  const open = (ledger) => openDesk({ ...settings, ledger }, { signer });
  const [one, other, gate] = [await open(stoppedUrl), await open(url), await connectTo(url)];
  onTestFinished(() => Promise.all([gate.end(), one.close(), other.close()]));

  /** False if the work ended before that many were waiting. */
  async function waits(work, count) {
    let hasEnded = false;
    work.catch(() => {}).then(() => (hasEnded = true));
    for (; !hasEnded; await sleep(5)) if ((await gate.query(WAITING)).rowCount >= count) return true;
    return false;
  }

  for (let place = 0, wasStopped = true; wasStopped; place++) {
    const { stopped, meanwhile, check } = await arrange(other, `n${place}`);
    await gate.query('SELECT pg_advisory_lock(1)');
    stepsLeft = place;
    const slow = outcomeOf(stopped(one));
    wasStopped = await waits(slow, 1);
    expect(wasStopped || place > 0).toBe(true);
    stepsLeft = Infinity;
    const quick = outcomeOf(meanwhile(other));
    await waits(quick, 2);
    await gate.query('SELECT pg_advisory_unlock(1)');
    await check(await slow, await quick);
  }
}
