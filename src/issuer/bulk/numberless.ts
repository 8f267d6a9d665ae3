// A row without a number gets a derived one, which may or may not be what the vendor expects.
import { allCustomers, customerOf } from '../ledger/search.js';
import type { Store } from '../ledger/store.js';
import type { Warnings } from '../messages/warnings.js';
import type { Draft } from '../terms/types.js';
import type { Order } from './orders.js';
import { listRows } from './table.js';

/** The license may be from a job that took no email. */
export function isAmong(customers: Set<string> | undefined, { scalars, emailIsGuessed }: Draft): boolean {
  const emails = emailIsGuessed ? [scalars.email, ''] : [scalars.email];
  return emails.some((email = '') => customers?.has(customerOf({ ...scalars, email })));
}

export class NumberlessRows {
  private readonly all: number[] = [];
  private readonly recognised: number[] = [];
  private readonly returning: number[] = [];
  private othersHaveNumbers = false;
  private customers: Set<string> | undefined;

  constructor(private readonly store: Store | undefined) {}

  async add({ row, draft, derived }: Order, isNew: boolean): Promise<void> {
    if (!derived) {
      this.othersHaveNumbers = true;
      return;
    }
    this.all.push(row);
    this.customers ??= await this.store?.read(allCustomers);
    if (!isNew) this.recognised.push(row);
    else if (isAmong(this.customers, draft)) this.returning.push(row);
  }

  warn({ onWarning }: Warnings): void {
    if (this.all.length && this.othersHaveNumbers) {
      onWarning?.(
        `There is no number on ${listRows(this.all)}, though other rows have one. One is generated; fill in the cell if that is not meant.`,
      );
    }
    if (this.recognised.length) {
      onWarning?.(
        `Without a number, ${listRows(this.recognised)} matched what an earlier run issued from a file of this name, and will not be issued twice. A new order needs its own number or order id.`,
      );
    }
    if (this.returning.length) {
      onWarning?.(
        `Without a number, ${listRows(this.returning)} will give a further license to a customer who has one for this product. If the file was renamed or edited since it was issued, that is a duplicate.`,
      );
    }
  }
}
