// Carries out steps on PostgreSQL. Only a step whose answer is needed costs a round trip; the others travel with the next.
import { rmSync } from 'node:fs';
import type { Statement, Step, Steps, Work } from '../steps.js';
import { patiently } from '../waiting.js';
import { busy, mayNotVacuum } from './advice.js';
import { Clock } from './clock.js';
import { copyToFile } from './copy.js';
import { queryOf } from './dialect.js';
import type { Store } from '../store.js';
import { schemaVersion } from './migrate.js';
import { ALL_TABLES } from './schema.js';
import type { Server } from './server.js';
import type { Session } from './session.js';
import { beginChange, beginSnapshot, EXCLUDING, holding, MOST_COPYING } from './transactions.js';
import { Turns } from './turns.js';

/** By default, a server has room for some 6,400 locks in all. A change that needs more than this locks the ledger. */
const MOST_HOLDS = 1000;

/** The tables that VACUUM would pass over, with no more than a warning. MAINTAIN came with version 17. */
const NOT_OURS = `SELECT 1 FROM pg_class t JOIN pg_database d ON datname = current_database()
  WHERE t.oid = ANY ('{${ALL_TABLES}}'::regclass[]) AND NOT pg_has_role(datdba, 'USAGE')
    AND NOT CASE WHEN current_setting('server_version_num')::integer < 170000 THEN pg_has_role(relowner, 'USAGE')
      ELSE has_table_privilege(t.oid, 'MAINTAIN') END`;

class TooManyHolds extends Error {}

async function answerTo(session: Session, statement: Statement): Promise<unknown> {
  if (statement.kind === 'run') return session.send(queryOf(statement));
  const rows = await session.ask<{ id?: number }>(queryOf(statement));
  if (statement.kind === 'all') return rows;
  return statement.kind === 'first' ? rows[0] : rows[0]?.id;
}

export class PostgresStore implements Store {
  readonly name: string;
  private readonly clock = new Clock();
  private readonly turns = new Turns();

  /** `givenNow` takes the place of the database's clock. */
  constructor(
    readonly server: Server,
    readonly timeout: number,
    private readonly givenNow?: () => number,
  ) {
    this.name = server.name;
  }

  location(): string {
    return this.server.url();
  }

  now(): number {
    return this.givenNow ? this.givenNow() : this.clock.now();
  }

  read<T>(work: Work<T>): Promise<T> {
    return this.patiently((left) =>
      this.session((session) => {
        // Having waited for a restore, it would find every table empty.
        if (session.isStrict) session.begin(beginSnapshot(left()));
        return this.look(session, work);
      }),
    );
  }

  snapshot<T>(work: Work<T>): Promise<T> {
    return this.patiently((left) =>
      this.session((session) => {
        session.begin(beginSnapshot(left()));
        return this.look(session, work);
      }),
    );
  }

  write<T>(work: Work<T>): Promise<T> {
    return this.patiently(async (left) => {
      try {
        return await this.changeInTurn(work, left);
      } catch (error) {
        if (!(error instanceof TooManyHolds)) throw error;
        const steps = work();
        return this.change(left, EXCLUDING.changes, (session) => this.carryOut(session, steps));
      }
    });
  }

  /** VACUUM FULL would stop every host for as long as it took. The planner's samples of the rows are taken anew too. */
  async purge(): Promise<void> {
    await this.server.session(async (session) => {
      if ((await session.ask(NOT_OURS)).length > 0) throw mayNotVacuum(this.name);
      await session.ask(`VACUUM (ANALYZE, INDEX_CLEANUP ON) ${ALL_TABLES}`);
    }, MOST_COPYING);
  }

  copyTo(path: string): Promise<void> {
    return this.patiently((left) =>
      this.server.session(async (session) => {
        session.begin(beginSnapshot(left(), MOST_COPYING));
        // What a newer licsign has added since would be left out.
        await schemaVersion(session, this.name);
        rmSync(path, { force: true });
        await copyToFile(session, path);
      }, MOST_COPYING),
    );
  }

  close(): Promise<void> {
    return this.server.close();
  }

  /** `left` gives the milliseconds that may still be spent waiting. */
  private patiently<T>(attempt: (left: () => number) => Promise<T>): Promise<T> {
    const deadline = performance.now() + this.timeout;
    return patiently(() => attempt(() => Math.max(deadline - performance.now(), 0)), this.timeout);
  }

  /** Sets the clock first, if that is due. */
  session<T>(use: (session: Session) => Promise<T>): Promise<T> {
    return this.server.session(async (session) => {
      if (!this.givenNow && this.clock.isStale) await this.clock.check(session);
      return use(session);
    });
  }

  private async look<T>(session: Session, work: Work<T>): Promise<T> {
    const steps = work();
    const result = await this.carryOut(session, steps);
    await session.settle();
    return result;
  }

  private change<T>(left: () => number, gate: string, use: (session: Session) => Promise<T>): Promise<T> {
    return this.session(async (session) => {
      session.begin(`${beginChange(left())}; ${gate}`);
      const result = await use(session).catch(async (refusal: unknown) => {
        // As on a file, a statement that failed comes before whatever the work threw after it.
        await session.settle();
        throw refusal;
      });
      await session.commit();
      return result;
    });
  }

  private async changeInTurn<T>(work: Work<T>, left: () => number): Promise<T> {
    const steps = work();
    const first = steps.next();
    const turn = !first.done && first.value.kind === 'hold' ? first.value.name : undefined;
    if (turn && !(await this.turns.take(turn, left()))) throw busy(this.name);
    try {
      return await this.change(left, EXCLUDING.nobody, (session) => this.carryOut(session, steps, first, new Set()));
    } finally {
      if (turn) this.turns.pass(turn);
    }
  }

  /** Without `held`, nothing needs holding. */
  private async carryOut<T>(
    session: Session,
    steps: Steps<T>,
    next: IteratorResult<Step, T> = steps.next(),
    held?: Set<string>,
  ): Promise<T> {
    while (!next.done) {
      const step = next.value;
      let answer: unknown;
      if (step.kind === 'clock') {
        // The present is when the locks were given, and not when they were asked for.
        if (held) await session.settle();
        answer = this.now();
      } else if ('sql' in step) {
        answer = await answerTo(session, step);
      } else if (step.kind === 'hold' && held && !held.has(step.name)) {
        if (held.add(step.name).size > MOST_HOLDS) throw new TooManyHolds();
        session.send(holding(step.name));
      }
      next = steps.next(answer);
    }
    return next.value;
  }
}
