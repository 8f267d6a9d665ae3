// Changes that hold the same thing queue up here. Waiting on the server, they would use up the connections of all others.
import { FOR_EVER } from './session.js';

export class Turns {
  /** A name is here while one has its turn, with those that wait for it. */
  private readonly queues = new Map<string, Set<() => void>>();

  /** False if the turn did not come within that many milliseconds. Otherwise, `pass` must follow. */
  take(name: string, wait: number): boolean | Promise<boolean> {
    const queue = this.queues.get(name);
    if (!queue) {
      this.queues.set(name, new Set());
      return true;
    }
    return new Promise((resolve) => {
      const leave = (hasTurn: boolean): void => {
        clearTimeout(timer);
        queue.delete(wake);
        resolve(hasTurn);
      };
      const wake = (): void => leave(true);
      const timer = setTimeout(leave, Math.min(wait, FOR_EVER), false);
      queue.add(wake);
    });
  }

  pass(name: string): void {
    const [wake] = this.queues.get(name) ?? [];
    if (wake) wake();
    else this.queues.delete(name);
  }
}
