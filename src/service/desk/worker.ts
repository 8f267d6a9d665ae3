// The thread that holds the ledger. SQLite is synchronous, and here a slow disk cannot stall the HTTP server.
import { parentPort } from 'node:worker_threads';
import { openDesk } from '../../desk/desk.js';
import type { Desk, DeskCall, DeskSettings } from '../../desk/desk.js';
import type { Caller } from '../../issuer/ledger/actors.js';
import { openChannel } from './channel.js';

if (!parentPort) throw new Error('This file runs only as a thread of the service.');

let desk: Desk | undefined;
let clockAhead = 0;

const main = openChannel(parentPort, {
  async open(settings: DeskSettings, publicKey: string, hasOwnClock: boolean) {
    desk = await openDesk(settings, {
      // The key stays with the main thread, where a vendor's own signer lives. The copy holds only these bytes.
      signer: { publicKey, sign: (data, hash): Promise<Uint8Array> => main.call('sign', Uint8Array.from(data), hash) },
      onWarning: (message) => void main.call('warn', message),
      now: hasOwnClock ? () => Date.now() + clockAhead : undefined,
    });
  },
  call(name: keyof Desk, given: unknown, caller: Caller | undefined, ahead: number) {
    clockAhead = ahead;
    return (desk?.[name] as DeskCall | undefined)?.(given, caller);
  },
});
