import { randomUUID } from 'node:crypto';
import { appsOf } from './apps.js';
import { load, sell, serve } from './load.js';

/** A new machine takes a floating seat and renews it. Then it gives the seat back, or else vanishes as in a crash. */
function floatingVisit(keys, givesBack) {
  const keep = ({ license }, context) => (context.license = license);
  const held = ({ license }) => ({ license });
  return [
    { ...appsOf(keys).activate, onReply: keep },
    { path: '/v1/refresh', body: (context) => ({ ...held(context), nonce: randomUUID() }), onReply: keep },
    ...(givesBack ? [{ path: '/v1/deactivate', body: held }] : []),
  ];
}

/** Five minutes of the traffic that goes on without new sales. */
export async function soak({ folder, privateKey }) {
  const running = await serve(folder, privateKey);
  try {
    const { activate, refresh } = appsOf(await sell(running, { plan: 'check-in' }, 9000));
    const floating = await sell(running, { plan: 'floating' }, 1000);
    await load(running, { amount: 10_000 }, [activate]);
    const steps = [refresh, ...floatingVisit(floating, true), refresh, ...floatingVisit(floating, false)];
    console.log('\nFive minutes of check-ins and floating seats. Any error ends the run');
    console.log('  seconds  requests  p99 ms  memory MB  ledger MB');
    for (let seconds = 30; seconds <= 300; seconds += 30) {
      const { count, p99 } = await load(running, { duration: 30 }, steps);
      const { memory, ledger } = await running.megabytes();
      const cells = [seconds, count, p99, memory.toFixed(0), ledger.toFixed(1)];
      console.log(cells.map((cell, index) => String(cell).padStart([9, 10, 8, 11, 11][index])).join(''));
    }
  } finally {
    await running.stop();
  }
}
