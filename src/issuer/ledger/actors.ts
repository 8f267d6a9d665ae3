// Who does something. It is bound to a store once, where a request or a command comes in, and no rule passes it on.
import { fail } from '../../format/errors.js';
import type { Steps, Work } from './steps.js';
import type { Store } from './store.js';

export interface Actor {
  /** `program` is a vendor's own use of the library, and `service` is what the service does unasked. */
  kind: 'token' | 'shop' | 'customer' | 'app' | 'cli' | 'program' | 'service';
  /** Of a token or a shop. LICSIGN_ADMIN_TOKEN has none. */
  name?: string | undefined;
}

export interface Caller extends Actor {
  /** Every change is refused. */
  changesNothing?: boolean;
  /** Keys, license files and checkouts' ids are withheld, since whoever has one can take and free seats. */
  seesNoKeys?: boolean;
}

export const SERVICE: Actor = { kind: 'service' };

export function* caller(): Steps<Caller> {
  return ((yield { kind: 'caller' }) as Caller | undefined) ?? { kind: 'program' };
}

/** The caller as an `actor` column holds it. */
export function* actorCell(): Steps<string> {
  const { kind, name } = yield* caller();
  return name === undefined ? kind : `${kind} ${name}`;
}

export function actorIn(cell: string): Actor {
  const [kind, ...name] = cell.split(' ') as [Actor['kind'], ...string[]];
  return name.length > 0 ? { kind, name: name.join(' ') } : { kind };
}

export function refuseReadOnly(): never {
  fail('read-only', 'This token can only read. Use one that was made without being read-only.');
}

function* answering<T>(work: Work<T>, who: Caller): Steps<T> {
  const steps = work();
  let next = steps.next();
  while (!next.done) next = steps.next(next.value.kind === 'caller' ? who : yield next.value);
  return next.value;
}

const unbound = new WeakMap<Store, Store>();

/** The same store, for this caller in place of any earlier one. */
export function actingAs(given: Store, who: Caller): Store {
  const store = unbound.get(given) ?? given;
  const ways: Pick<Store, 'read' | 'snapshot' | 'write'> = {
    read: (work) => store.read(() => answering(work, who)),
    snapshot: (work) => store.snapshot(() => answering(work, who)),
    write: async (work) => (who.changesNothing ? refuseReadOnly() : store.write(() => answering(work, who))),
  };
  // It inherits the rest, so that a file's store is still one.
  const bound = Object.assign(Object.create(store) as Store, ways);
  unbound.set(bound, store);
  return bound;
}
