// One use of a connection. Queries are sent at once, without waiting for earlier answers, and are answered in order.
import type { PoolClient, QueryResult } from 'pg';
import { busy, inDoubt, isLoss, ledgerError, SILENT } from './advice.js';
import type { Query } from './dialect.js';
import { errorCode } from '../../../format/errors.js';

export interface Line {
  client: Pick<PoolClient, 'query' | 'connection'>;
  /** For messages. */
  name: string;
  /** Behind a pooler, the next transaction may get another session, which lacks what was prepared in this one. */
  isDirect: boolean;
  /** The server's default isolation is stricter than READ COMMITTED: a lone statement chooses its moment before its locks. */
  isStrict: boolean;
  release(isSpoiled: boolean): void;
}

/** The longest that a timer can wait. */
export const FOR_EVER = 2 ** 31 - 1;

export class Session {
  private last: Promise<unknown> = Promise.resolve();
  private unanswered = 0;
  private silence: NodeJS.Timeout | undefined;
  /** The first. All later queries fail because of it. */
  private failure: Error | undefined;
  private isInTransaction = false;

  /** `patience` is how many milliseconds the server may leave a query unanswered. A dead network says nothing. */
  constructor(
    private readonly line: Line,
    private readonly patience: number,
  ) {}

  get isStrict(): boolean {
    return this.line.isStrict;
  }

  /** For a query whose answer is not needed. Its failure is thrown by the next one that is awaited. */
  send(query: Query | string): void {
    void this.submit(query);
  }

  async ask<Row>(query: Query | string): Promise<Row[]> {
    const result = await this.submit(query);
    this.throwFailure();
    return result?.rows as Row[];
  }

  /** Waits for the answers to all that was sent. */
  async settle(): Promise<void> {
    await this.last;
    this.throwFailure();
  }

  begin(sql: string): void {
    this.isInTransaction = true;
    this.send(sql);
  }

  /** A change whose COMMIT went unanswered may be recorded, so its failure is never one that is tried again. */
  async commit(): Promise<void> {
    if (this.failure) this.throwFailure();
    await this.submit('COMMIT');
    this.isInTransaction = false;
    if (this.failure && (isLoss(this.failure) || errorCode(this.failure) === SILENT)) throw inDoubt(this.line.name);
    this.throwFailure();
  }

  /** Takes back what was not committed, and gives up the connection. */
  async end(): Promise<void> {
    if (this.isInTransaction) this.send('ROLLBACK');
    await this.last;
    clearTimeout(this.silence);
    this.line.release(this.failure !== undefined);
  }

  private throwFailure(): void {
    if (!this.failure) return;
    const { name } = this.line;
    throw isLoss(this.failure) ? busy(name, 'lost its connection') : ledgerError(name, this.failure);
  }

  private submit(query: Query | string): Promise<QueryResult | undefined> {
    const { client, isDirect } = this.line;
    const { text, values, name }: Query = typeof query === 'string' ? { text: query } : query;
    if (this.unanswered++ === 0) this.watch();
    // What is sent in one turn of the event loop leaves in one packet.
    const { stream } = client.connection;
    stream.cork();
    process.nextTick(() => stream.uncork());
    const answer = new Promise<QueryResult | undefined>((resolve) => {
      client.query({ text, values, name: isDirect ? name : undefined }, (error: Error | null, result) => {
        if (error) this.failure ??= error;
        this.unanswered--;
        this.watch();
        resolve(result);
      });
    });
    this.last = answer;
    return answer;
  }

  private watch(): void {
    clearTimeout(this.silence);
    if (this.unanswered === 0) return;
    const giveUp = (): void => {
      if (this.silence !== timer || this.unanswered === 0) return;
      this.line.client.connection.stream.destroy(Object.assign(new Error(), { code: SILENT }));
    };
    // After this process was itself held up, the answer may be there and still unread.
    const timer = setTimeout(() => setImmediate(giveUp), Math.min(this.patience, FOR_EVER));
    this.silence = timer;
  }
}
