import { listen } from '../network.js';
import { atPort } from './databases.js';
import { relayFor } from './relay-server.js';

/** A relay that listens until the test ends. Its `url` is the database's, through it. */
export async function relayTo(url) {
  const relay = relayFor(url);
  return Object.assign(relay, { url: atPort(url, await listen(relay.server)) });
}
