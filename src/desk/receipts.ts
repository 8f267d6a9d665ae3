// A checkout's id opens the success page, so it is withheld from whoever may see no key. Such ids turn up in a
// license's fields and history, in sales and in notes, so they are taken out of all that the desk answers.

/** Stripe's session and Paddle's transaction. The other shops have UUIDs, which stand only in a fact's `receipt`. */
const NAMED = /(?:cs_(?:live|test)_[0-9A-Za-z]{24,200}|txn_[0-9a-z]{26})/g;
const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/;
const UNGUESSABLE = new RegExp(`^(?:${NAMED.source}|${UUID.source})$`);

const GAP = '…';

export function isReceipt(id: string): boolean {
  return UNGUESSABLE.test(id);
}

export function isWithheld(id: string): boolean {
  return id.includes(GAP);
}

function shortened(id: string): string {
  return id.slice(0, id.lastIndexOf('_') + 1) + GAP + id.slice(-4);
}

export function withShortReceipts(text: string): string {
  return text.replace(NAMED, shortened);
}

/** `name` is the value's key. A bare list holds numbers, which lead to a license whatever they were taken from. */
export function withoutReceipts(value: unknown, name: string = 'numbers'): unknown {
  if (typeof value === 'string') {
    if (name === 'number' || name === 'numbers') return value;
    return name === 'receipt' && isReceipt(value) ? shortened(value) : withShortReceipts(value);
  }
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map((item) => withoutReceipts(item, name));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutReceipts(item, key)]));
}
