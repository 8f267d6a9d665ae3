// The desk as the routes see it: the same calls, answered by its own thread.
import { Worker } from 'node:worker_threads';
import { DESK_CALLS } from '../../desk/desk.js';
import type { Desk, DeskSettings } from '../../desk/desk.js';
import { fail, LicsignError } from '../../format/errors.js';
import { keyOf } from '../../issuer/keys/key-signer.js';
import type { Caller } from '../../issuer/ledger/actors.js';
import type { BackupSchedule } from '../../issuer/ledger/backup-folder.js';
import type { ServiceOptions } from '../options.js';
import { openChannel } from './channel.js';
import type { Channel } from './channel.js';

/** A signer that hangs must not hold requests for ever. */
const SIGNER_WAIT = 20_000;

interface Own extends Pick<ServiceOptions, 'signer' | 'now'> {
  onWarning: (message: string) => void;
  onSignerFailed: () => void;
}

async function signWithin(
  { signer, onSignerFailed }: Own,
  data: Uint8Array,
  hash: 'sha256' | 'sha512',
): Promise<Uint8Array> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, SIGNER_WAIT, new Error('it gave no signature in time'));
  });
  try {
    return Uint8Array.from(await Promise.race([signer.sign(Buffer.from(data), hash), timeUp]));
  } catch (error) {
    onSignerFailed();
    fail('signer-failed', `The signer failed: ${(error as Error).message}`);
  } finally {
    clearTimeout(timer);
  }
}

interface Thread {
  worker: Worker;
  channel: Channel;
}

function newThread(onWarning: Own['onWarning'], handlers: Parameters<typeof openChannel>[1] = {}): Thread {
  // The parent's own options, such as --input-type, may be invalid for a file.
  const worker = new Worker(new URL('./service-worker.js', import.meta.url), { execArgv: [] });
  const channel = openChannel(worker, { ...handlers, warn: onWarning });
  worker.on('error', (error) => onWarning(`The ledger's thread failed: ${error.message}`));
  worker.on('exit', () => channel.abandon(new LicsignError('ledger-failed', "The ledger's thread has ended.")));
  return { worker, channel };
}

/** Checking a large copy takes seconds, for which the desk's own thread must not stand still. Gives the new file. */
export async function backUpInThread(
  ledger: string,
  schedule: BackupSchedule,
  onWarning: Own['onWarning'],
): Promise<string> {
  const { worker, channel } = newThread(onWarning);
  try {
    return await channel.call('backUp', ledger, schedule);
  } finally {
    await worker.terminate();
  }
}

/** `onExit` is called when the thread ends, for whatever reason. */
async function startThread(settings: DeskSettings, own: Own, onExit: () => void): Promise<Thread> {
  const { worker, channel } = newThread(own.onWarning, {
    sign: (data: Uint8Array, hash: 'sha256' | 'sha512') => signWithin(own, data, hash),
  });
  worker.on('exit', onExit);
  try {
    await channel.call('open', settings, own.signer.publicKey, keyOf(own.signer), own.now !== undefined);
  } catch (error) {
    await worker.terminate();
    throw error;
  }
  return { worker, channel };
}

/** A thread that has failed is started again by the next call. */
export async function startDesk(settings: DeskSettings, own: Own): Promise<Desk> {
  let thread: ReturnType<typeof startThread> | undefined;
  let closed = false;
  const running = (): ReturnType<typeof startThread> => {
    if (closed) fail('ledger-failed', 'The service is closed.');
    return (thread ??= startThread(settings, own, () => (thread = undefined)));
  };
  await running();
  const call = async (name: keyof Desk, given?: unknown, caller?: Caller): Promise<unknown> =>
    (await running()).channel.call('call', name, given, caller, own.now ? own.now() - Date.now() : 0);
  const underWay = new Set<Promise<unknown>>();
  const noted = (answer: Promise<unknown>): Promise<unknown> => {
    underWay.add(answer);
    return answer.finally(() => underWay.delete(answer));
  };
  const calls = Object.fromEntries(
    DESK_CALLS.map((name) => [name, (given: unknown, caller?: Caller) => noted(call(name, given, caller))]),
  );
  const close = async (): Promise<void> => {
    // The server does not wait for a request whose sender has hung up.
    await Promise.allSettled(underWay);
    const last = await thread;
    if (last) await call('close');
    closed = true;
    await last?.worker.terminate();
  };
  return { ...calls, close } as Desk;
}
