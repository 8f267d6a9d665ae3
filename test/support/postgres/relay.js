import { connect, createServer } from 'node:net';
import { listen } from '../network.js';
import { atPort } from './databases.js';

/**
 * The network between a ledger and its server. `state` is `up`; `refusing`, which hangs up; or `silent`, which loses
 * all. Once a query with the text `cutAfter` has passed, its answer is lost with the connection.
 */
export async function relayTo(url) {
  const { hostname, port } = new URL(url);
  const sockets = new Set();
  const relay = { state: 'up', cutAfter: undefined, roundTrips: 0, cut: () => sockets.forEach((one) => one.destroy()) };
  const server = createServer({ noDelay: true }, (near) => {
    if (relay.state === 'refusing') return near.destroy();
    const far = connect({ host: hostname, port, noDelay: true }).on('error', () => {});
    let [isCut, isAnswered] = [false, true];
    sockets.add(near);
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
      else if (relay.state !== 'silent') near.write(bytes);
    });
    near.on('close', () => (sockets.delete(near), far.destroy()));
    far.on('close', () => near.end());
  });
  return Object.assign(relay, { url: atPort(url, await listen(server)) });
}
