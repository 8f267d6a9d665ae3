// The thread that holds the ledger. SQLite is synchronous, and here a slow disk cannot stall the HTTP server.
import type { KeyObject } from 'node:crypto';
import { parentPort } from 'node:worker_threads';
import { openDesk } from '../../desk/desk.js';
import type { Desk, DeskCall, DeskSettings } from '../../desk/desk.js';
import { signerFor } from '../../issuer/keys/key-signer.js';
import type { Signer } from '../../issuer/keys/types.js';
import type { Caller } from '../../issuer/ledger/actors.js';
import { backUpToFolder } from '../../issuer/ledger/backup-folder.js';
import type { BackupSchedule } from '../../issuer/ledger/backup-folder.js';
import { openLedger } from '../../issuer/ledger/ledger.js';
import { openChannel } from './channel.js';
import type { Channel } from './channel.js';

if (!parentPort) throw new Error('This file runs only as a thread of the service.');

let desk: Desk | undefined;
let clockAhead = 0;

const onWarning = (message: string): void => void main.call('warn', message);

const main: Channel = openChannel(parentPort, {
  async open(settings: DeskSettings, publicKey: string, key: KeyObject | undefined, hasOwnClock: boolean) {
    // A vendor's own signer lives in the main thread. The copy holds only these bytes.
    const ask: Signer['sign'] = (data, hash) => main.call('sign', Uint8Array.from(data), hash);
    desk = await openDesk(settings, {
      signer: key ? signerFor(key) : { publicKey, sign: ask },
      onWarning,
      now: hasOwnClock ? () => Date.now() + clockAhead : undefined,
    });
  },
  async backUp(location: string, schedule: BackupSchedule) {
    const ledger = await openLedger(location, { create: false });
    try {
      return await backUpToFolder(ledger, schedule, { onWarning });
    } finally {
      await ledger.promises.close();
    }
  },
  call(name: keyof Desk, given: unknown, caller: Caller | undefined, ahead: number) {
    clockAhead = ahead;
    return (desk?.[name] as DeskCall | undefined)?.(given, caller);
  },
});
