// Whether the ledger and the signer work, for anyone who asks and however often.
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyBaseLogger } from 'fastify';
import { fail } from '../format/errors.js';
import { trySigner } from '../issuer/keys/try-signer.js';
import type { Signer } from '../issuer/keys/types.js';
import { loggable } from './errors.js';
import { MINUTE } from './limits.js';

export type Health = 'ok' | 'failing';

export interface Probe {
  health(): Promise<Health>;
  /** Makes the next `health` try again, if the last one went well. */
  doubt: () => void;
}

interface Pace {
  /** How long each outcome is believed, in milliseconds. */
  ok: number;
  failing: number;
  wait: number;
}

/** One attempt runs at a time. A change of outcome is logged. */
function probeOf(name: string, attempt: () => Promise<unknown>, pace: Pace, log: FastifyBaseLogger): Probe {
  let last: Health = 'ok';
  let believedUntil = 0;
  let underWay: Promise<Health> | undefined;
  const giveUp = async (): Promise<never> => {
    await sleep(pace.wait, undefined, { ref: false });
    fail('busy', `The ${name} gave no answer in time.`);
  };
  const tryNow = async (): Promise<Health> => {
    try {
      await Promise.race([attempt(), giveUp()]);
      if (last === 'failing') log.info(`the ${name} works again`);
      last = 'ok';
    } catch (error) {
      if (last === 'ok') log.error(loggable(error), `the ${name} is failing`);
      last = 'failing';
    }
    believedUntil = performance.now() + pace[last];
    return last;
  };
  return {
    async health() {
      if (performance.now() < believedUntil) return last;
      return (underWay ??= tryNow().finally(() => (underWay = undefined)));
    },
    doubt() {
      if (last === 'ok') believedUntil = 0;
    },
  };
}

export function probeLedger(read: () => Promise<unknown>, log: FastifyBaseLogger): Probe {
  return probeOf('ledger', read, { ok: 0, failing: 0, wait: 5000 }, log);
}

/** A signature may cost money or time, so one that worked is believed for a while. */
export function probeSigner(signer: Signer, log: FastifyBaseLogger): Probe {
  return probeOf('signer', () => trySigner(signer), { ok: MINUTE, failing: 10_000, wait: 20_000 }, log);
}
