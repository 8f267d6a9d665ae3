import { connect, createServer } from 'node:net';

/**
 * The network between a ledger and its server, as a `server` that is not listening yet. `state` is `up`; `refusing`,
 * which hangs up; or `silent`, which loses all. Once a query with the text `cutAfter` has passed, its answer is lost
 * with the connection. Each answer comes `delay` milliseconds late.
 */
export function relayFor(url, delay = 0) {
  const { hostname, port } = new URL(url);
  const sockets = new Set();
  const relay = { state: 'up', cutAfter: undefined, roundTrips: 0, cut: () => sockets.forEach((one) => one.destroy()) };
  const server = createServer({ noDelay: true }, (near) => {
    if (relay.state === 'refusing') return near.destroy();
    const far = connect({ host: hostname, port, noDelay: true }).on('error', () => {});
    let [isCut, isAnswered] = [false, true];
    const pass = (bytes) => (delay ? setTimeout(() => near.write(bytes), delay) : near.write(bytes));
    sockets.add(near.on('error', () => {}));
    near.on('data', (bytes) => {
      if (relay.state === 'silent') return;
      if (isAnswered) relay.roundTrips++;
      isAnswered = false;
      if (relay.cutAfter && bytes.includes(relay.cutAfter)) [isCut, relay.cutAfter] = [true, undefined];
      far.write(bytes);
    });
    far.on('data', (bytes) => {
      isAnswered = true;
      if (isCut) far.end();
      else if (relay.state !== 'silent') pass(bytes);
    });
    near.on('close', () => (sockets.delete(near), far.destroy()));
    far.on('close', () => near.end());
  });
  return Object.assign(relay, { server });
}
