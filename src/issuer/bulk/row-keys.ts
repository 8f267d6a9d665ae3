// The activation keys that rows bring along.
import { effectOf } from '../lifecycle/given-key.js';
import type { GivenKey } from '../lifecycle/given-key.js';
import type { Assessment, Job } from './job.js';
import type { Order } from './orders.js';
import { listRows } from './table.js';

export class RowKeys {
  /** How many the ledger lacked. */
  taken = 0;
  private readonly outdated: number[] = [];

  constructor(
    private readonly job: Job,
    private readonly replace: boolean | undefined,
  ) {}

  of({ number, key }: Order): GivenKey | undefined {
    return key === undefined ? undefined : { number, key, replace: this.replace };
  }

  /** The row's state, once its key is counted in. */
  async assess(order: Order, state: Assessment): Promise<Assessment> {
    const given = this.of(order);
    if (!given || typeof state !== 'string') return state;
    const effect = await this.job.store?.read(() => effectOf(given));
    if (effect === 'outdated') this.outdated.push(order.row);
    if (effect === 'none' || effect === 'outdated') return state;
    this.taken++;
    return state === 'done' ? 'unwritten' : state;
  }

  warn(): void {
    if (!this.outdated.length) return;
    this.job.options.onWarning?.(
      `The activation key on ${listRows(this.outdated)} is not used, since its license's key was replaced.`,
    );
  }
}
