// The connections to a ledger's server. Of the URL's hosts, with TLS and without, the way that last worked is tried first.
import type { ClientConfig, Pool, PoolClient, PoolConfig } from 'pg';
import { fail } from '../../../format/errors.js';
import { busy, ledgerError, NOT_UTF8, STANDBY, wantsOtherTls } from './advice.js';
import { Session } from './session.js';
import type { Line } from './session.js';
import { insistOnBinding, tlsChoices } from './tls.js';
import { lockLimit } from './transactions.js';
import { chosenParameter, readUrl, wholeParameter } from './url.js';
import type { Target } from './url.js';
import { TYPES } from './values.js';

export interface Server {
  /** The URL without its password. */
  readonly name: string;
  /** A function, so that printing a ledger shows no password. */
  url(): string;
  /** Lends a connection. What `use` does not commit is taken back. */
  session<T>(use: (session: Session) => Promise<T>, patience?: number): Promise<T>;
  close(): Promise<void>;
}

const CONNECTIONS = 10;

/** However short the wait for a lock, a query and a connection may take this long. */
const LEAST_PATIENCE = 4000;

/** A host that drops packets is given up after this long, unless the URL has a `connect_timeout`. */
const MOST_CONNECTING = 10_000;

/** The server's own refusal of a long wait says more than our silence would, so it gets the time to arrive. */
const MARGIN = 1000;

function patienceFor(timeout: number): number {
  return Math.max(timeout, LEAST_PATIENCE) + MARGIN;
}

interface Traits {
  pid: number;
  standby: number;
  encoding: string;
  isolation: string;
}

const TRAITS = `SELECT pg_backend_pid() AS pid, pg_is_in_recovery() AS standby, current_setting('server_encoding') AS encoding,
  current_setting('default_transaction_isolation') AS isolation`;

type Manner = Pick<Line, 'isDirect' | 'isStrict'>;

const manners = new WeakMap<PoolClient, Manner>();

async function greet(client: PoolClient, name: string, timeout: number): Promise<void> {
  // The query that is under way gets the failure too.
  client.on('error', () => undefined);
  const line = { client, name, isDirect: false, isStrict: false, release: () => undefined };
  const session = new Session(line, patienceFor(timeout));
  const [{ pid, standby, encoding, isolation }] = (await session.ask<Traits>(TRAITS)) as [Traits];
  // A standby's answers may be old ones, and it would refuse each change.
  if (standby) throw ledgerError(name, { code: STANDBY });
  if (encoding !== 'UTF8') throw ledgerError(name, { code: NOT_UTF8 });
  // A pooler makes up the id that it gives at the start.
  const isDirect = pid === (client as PoolClient & { processID: number }).processID;
  manners.set(client, { isDirect, isStrict: isolation !== 'read committed' });
  // Otherwise each read that gave up during a long restore would leave a session waiting, until the server had no more.
  if (isDirect) await session.ask(`SET ${lockLimit(timeout)}`);
}

/** For each host, its ways in the order in which to try them. */
async function poolsOf({ name, hosts, parameters }: Target, timeout: number): Promise<Pool[][]> {
  const choices = tlsChoices(parameters);
  const mustBind = chosenParameter(parameters, 'channel_binding', ['disable', 'prefer', 'require']) === 'require';
  const seconds = wholeParameter(parameters, 'connect_timeout');
  const { default: pg } = await import('pg');
  class Client extends pg.Client {
    constructor(config?: ClientConfig) {
      super(config);
      // After a login that fails on this side, `pg` leaves the socket open, and with it the process.
      this.connection.on('error', () => this.connection.stream.destroy());
      if (mustBind) insistOnBinding(this);
    }
  }
  const config: PoolConfig = {
    Client,
    user: parameters.user,
    password: parameters.password,
    database: parameters.dbname,
    options: parameters.options,
    application_name: parameters.application_name ?? 'licsign',
    sslnegotiation: chosenParameter(parameters, 'sslnegotiation', ['postgres', 'direct']),
    enableChannelBinding: mustBind,
    types: TYPES,
    pipeline: true,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    max: wholeParameter(parameters, 'connection_limit') ?? CONNECTIONS,
    connectionTimeoutMillis: seconds ? seconds * 1000 : Math.min(patienceFor(timeout), MOST_CONNECTING),
    allowExitOnIdle: true,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it, whatever its types say.
    onConnect: (client) => greet(client as PoolClient, name, timeout),
  };
  return hosts.map((place) => {
    const ways = place.host.startsWith('/') ? [false] : choices;
    // The pool drops an idle connection that fails, and nobody else need know.
    return ways.map((ssl) => new pg.Pool({ ...config, ...place, ssl }).on('error', () => undefined));
  });
}

function putFirst<T>(list: T[], item: T): void {
  list.unshift(...list.splice(list.indexOf(item), 1));
}

async function borrow(name: string, hosts: Pool[][]): Promise<PoolClient> {
  const failures: unknown[] = [];
  for (const ways of [...hosts]) {
    for (const pool of [...ways]) {
      try {
        const client = await pool.connect();
        putFirst(hosts, ways);
        putFirst(ways, pool);
        return client;
      } catch (error) {
        if (/^timeout exceeded/.test((error as Error).message)) throw busy(name, 'gave no connection in time');
        failures.push(error);
        if (!wantsOtherTls(error)) break;
      }
    }
  }
  const telling = failures.find((error) => !wantsOtherTls(error)) ?? failures.at(-1);
  throw ledgerError(name, telling);
}

/** Nothing is sent before the first session. `timeout` is the longest wait for a lock. */
export async function serverAt(url: string, timeout: number): Promise<Server> {
  const target = readUrl(url);
  const { name } = target;
  const hosts = await poolsOf(target, timeout);
  const underWay = new Set<Promise<unknown>>();
  let closing: Promise<unknown> | undefined;

  const lend = async <T>(use: (session: Session) => Promise<T>, patience: number): Promise<T> => {
    if (closing) fail('ledger-failed', `The ledger ${name} is closed. Open it again.`);
    const client = await borrow(name, hosts);
    const release = (isSpoiled: boolean): void => client.release(isSpoiled);
    const session = new Session({ client, name, ...(manners.get(client) as Manner), release }, patience);
    try {
      return await use(session);
    } finally {
      await session.end();
    }
  };
  return {
    name,
    url: () => url,
    session(use, patience = patienceFor(timeout)) {
      const result = lend(use, patience);
      underWay.add(result);
      return result.finally(() => underWay.delete(result));
    },
    async close() {
      // A pool that is ending forgets those that wait for it.
      closing ??= Promise.allSettled(underWay).then(() => Promise.all(hosts.flat().map((pool) => pool.end())));
      await closing;
    },
  };
}
