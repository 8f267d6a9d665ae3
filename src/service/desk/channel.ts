// Calls between two threads, in both directions.
import type { MessagePort, Worker } from 'node:worker_threads';
import { LicsignError } from '../../format/errors.js';

interface Thrown {
  /** Only a `LicsignError` has one. */
  code: string | undefined;
  message: string;
  stack: string | undefined;
}

type Message =
  { id: number; name: string; given: unknown[] } | { id: number; name?: undefined; result?: unknown; thrown?: Thrown };

export interface Channel {
  call<Result>(name: string, ...given: unknown[]): Promise<Result>;
  /** Fails the calls that wait, when the other side is gone. */
  abandon(error: Error): void;
}

function packed(error: unknown): Thrown {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { code: error instanceof LicsignError ? error.code : undefined, message, stack };
}

function unpacked({ code, message, stack }: Thrown): Error {
  return Object.assign(code === undefined ? new Error(message) : new LicsignError(code, message), { stack });
}

/** `handlers` answer the other side's calls. */
export function openChannel(
  port: MessagePort | Worker,
  handlers: Record<string, (...given: never[]) => unknown>,
): Channel {
  const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  let lastId = 0;
  const answer = async (id: number, name: string, given: unknown[]): Promise<void> => {
    try {
      port.postMessage({ id, result: await handlers[name]?.(...(given as never[])) });
    } catch (error) {
      port.postMessage({ id, thrown: packed(error) });
    }
  };
  port.on('message', (message: Message) => {
    if (message.name !== undefined) return void answer(message.id, message.name, message.given);
    const caller = waiting.get(message.id);
    waiting.delete(message.id);
    if (message.thrown) caller?.reject(unpacked(message.thrown));
    else caller?.resolve(message.result);
  });
  return {
    call: <Result>(name: string, ...given: unknown[]) =>
      new Promise<Result>((resolve, reject) => {
        port.postMessage({ id: ++lastId, name, given });
        waiting.set(lastId, { resolve, reject });
      }),
    abandon(error) {
      for (const caller of waiting.values()) caller.reject(error);
      waiting.clear();
    },
  };
}
