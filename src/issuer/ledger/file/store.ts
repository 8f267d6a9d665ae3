// Carries out steps on a ledger file. It has one lock for all changes, so nothing else needs holding.
import type { Database } from './connection.js';
import { copyTo } from './copy.js';
import type { Step, Work } from '../steps.js';
import type { Store } from '../store.js';
import { blocking, DEFAULT_TIMEOUT, patiently } from '../waiting.js';

export function isFileStore(store: Store): store is FileStore {
  return 'database' in store;
}

export class FileStore implements Store {
  constructor(
    readonly database: Database,
    readonly timeout: number = DEFAULT_TIMEOUT,
    public now: () => number = () => Date.now(),
  ) {}

  get name(): string {
    return this.database.path;
  }

  location(): string {
    return this.database.path;
  }

  private answer(step: Step): unknown {
    if (step.kind === 'hold' || step.kind === 'caller') return undefined;
    if (step.kind === 'clock') return this.now();
    return this.database[step.kind](step.sql, ...step.values);
  }

  /** Throws `ledger-busy` at once. */
  carryOut<T>(work: Work<T>): T {
    const steps = work();
    let next = steps.next();
    while (!next.done) next = steps.next(this.answer(next.value));
    return next.value;
  }

  patiently<T>(action: () => T): Promise<T> {
    return patiently(action, this.timeout);
  }

  read<T>(work: Work<T>): Promise<T> {
    return this.patiently(() => this.carryOut(work));
  }

  snapshot<T>(work: Work<T>): Promise<T> {
    return this.patiently(() => this.database.read(() => this.carryOut(work)));
  }

  write<T>(work: Work<T>): Promise<T> {
    return this.patiently(() => this.database.transaction(() => this.carryOut(work)));
  }

  snapshotSync<T>(work: Work<T>): T {
    return blocking(() => this.database.read(() => this.carryOut(work)), this.timeout);
  }

  writeSync<T>(work: Work<T>): T {
    return blocking(() => this.database.transaction(() => this.carryOut(work)), this.timeout);
  }

  /** Writes the file anew, without what was left in free pages and in the gaps of used ones. */
  purge(): Promise<void> {
    return this.patiently(() => this.database.exec('PRAGMA ledger.secure_delete = ON; VACUUM ledger'));
  }

  copyTo(path: string): Promise<void> {
    return this.patiently(() => copyTo(this.database, path));
  }

  close(): Promise<void> {
    return Promise.resolve(this.database.close());
  }
}
