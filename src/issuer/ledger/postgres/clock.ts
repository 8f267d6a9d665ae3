// The database's time, which all hosts share, without asking for it each time.
import type { Session } from './session.js';

const TRUSTED_FOR = 10_000;

export class Clock {
  /** From the steady clock, which setting this host's time does not move. */
  private offset = Date.now() - performance.now();
  private checked = { steady: -Infinity, wall: -Infinity };

  now(): number {
    return Math.round(performance.now() + this.offset);
  }

  /** The steady clock stands still while a host is suspended, so the other is asked too. */
  get isStale(): boolean {
    const { steady, wall } = this.checked;
    return performance.now() - steady > TRUSTED_FOR || Math.abs(Date.now() - wall) > TRUSTED_FOR;
  }

  /** The server read its time between question and answer. Ours moves no more than that demands, so delays add nothing. */
  async check(session: Session): Promise<void> {
    const asked = performance.now();
    const [row] = await session.ask<{ now: number }>('SELECT extract(epoch FROM clock_timestamp()) * 1000 AS now');
    const answered = performance.now();
    const { now } = row as { now: number };
    this.offset = Math.min(Math.max(this.offset, now - answered), now - asked);
    this.checked = { steady: answered, wall: Date.now() };
  }
}
