// A postgres:// URL, read as libpq reads it. No message quotes one: in a malformed URL, any part may be the password.
import { fail } from '../../../format/errors.js';

export interface Host {
  host: string;
  port: number;
}

/** Each parameter, and the variable that stands in for it. */
const VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  dbname: 'PGDATABASE',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslpassword: '',
  sslnegotiation: 'PGSSLNEGOTIATION',
  channel_binding: 'PGCHANNELBINDING',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  connection_limit: '',
  application_name: 'PGAPPNAME',
  options: 'PGOPTIONS',
};

/** Hosts add these for other programs. The ledger always has its own schema, and always needs the primary. */
const FOR_OTHERS = [
  'pgbouncer',
  'pool_timeout',
  'schema',
  'supa',
  'target_session_attrs',
  'uselibpqcompat',
  'workaround',
];

/** Connections are always kept alive, and always speak UTF-8. */
const SETTLED = ['client_encoding', 'keepalives', 'keepalives_count', 'keepalives_idle', 'keepalives_interval'];

const WITHOUT_EFFECT = [...FOR_OTHERS, ...SETTLED];

export type Parameters = Partial<Record<keyof typeof VARIABLES, string>>;

export interface Target {
  /** The URL without its password and its parameters. */
  name: string;
  hosts: Host[];
  parameters: Parameters;
}

const SHAPE = /^postgres(?:ql)?:\/\/(?:([^/?]*)@)?([^/?@]*)(?:\/([^/?@]*))?(?:\?([^@]*))?$/i;

export function refuseUrl(cause: string): never {
  fail('invalid-option', `The ledger's URL cannot be used: ${cause}.`);
}

function refuseShape(): never {
  refuseUrl(
    'it must look like postgres://user:password@host:5432/database. Within a part, write @ as %40, / as %2F, ? as %3F, & as %26 and % as %25',
  );
}

function decoded(part: string = ''): string {
  try {
    return part.includes('%00') ? refuseShape() : decodeURIComponent(part);
  } catch {
    refuseShape();
  }
}

function splitAtFirst(text: string, mark: string): [string, string] {
  const [head = '', ...rest] = text.split(mark);
  return [decoded(head), decoded(rest.join(mark))];
}

function queryOf(query: string): Parameters {
  const parameters: Parameters = {};
  for (const pair of query.split('&').filter(Boolean)) {
    const [name, value] = splitAtFirst(pair, '=');
    if (name === 'ssl' && value === 'true') parameters.sslmode ??= 'require';
    else if (Object.hasOwn(VARIABLES, name)) parameters[name as keyof Parameters] = value;
    // A mistyped sslmode must not pass for none.
    else if (!WITHOUT_EFFECT.includes(name))
      refuseUrl(`it has an unknown parameter. Use only these: ${Object.keys(VARIABLES).join(', ')}`);
  }
  return parameters;
}

/** Both as lists with commas, which is how the parameters give them. */
function hostsAndPorts(authority: string): Parameters {
  const parts = authority.split(',').map((part) => /^(?:\[(.+)\]|([^:]*))(?::(\d*))?$/.exec(part) ?? refuseShape());
  return {
    host: parts.map(([, bracketed, plain]) => decoded(bracketed ?? plain)).join(),
    port: parts.map(([, , , port]) => port).join(),
  };
}

function hostsOf({ host = '', port = '' }: Parameters): Host[] {
  const ports = port.split(',');
  return host.split(',').map((name, index) => {
    const number = Number(ports[ports.length === 1 ? 0 : index] || 5432);
    if (!Number.isInteger(number) || number < 1 || number > 65535) refuseShape();
    return { host: name || 'localhost', port: number };
  });
}

function nameOf(hosts: Host[], { user, dbname = '' }: Parameters): string {
  const places = hosts.map(
    ({ host, port }) => `${host.includes(':') ? `[${host}]` : encodeURIComponent(host)}:${port}`,
  );
  return `postgres://${user ? `${encodeURIComponent(user)}@` : ''}${places.join()}/${encodeURIComponent(dbname)}`;
}

export function readUrl(url: string): Target {
  const [, login = '', authority = '', database, query = ''] = SHAPE.exec(url.trim()) ?? refuseShape();
  const [user, password] = splitAtFirst(login, ':');
  const given = { user, password, ...hostsAndPorts(authority), dbname: decoded(database), ...queryOf(query) };
  const parameters: Parameters = {};
  for (const [name, variable] of Object.entries(VARIABLES) as [keyof Parameters, string][]) {
    const value = given[name] || process.env[variable];
    if (value) parameters[name] = value;
  }
  const hosts = hostsOf(parameters);
  return { name: nameOf(hosts, parameters), hosts, parameters };
}

export function wholeParameter(parameters: Parameters, name: keyof Parameters): number | undefined {
  const value = parameters[name];
  if (value !== undefined && !/^\d{1,6}$/.test(value)) refuseUrl(`${name} must be a whole number`);
  return Number(value) || undefined;
}

export function chosenParameter<Choice extends string>(
  parameters: Parameters,
  name: keyof Parameters,
  choices: readonly Choice[],
): Choice | undefined {
  const value = parameters[name] as Choice | undefined;
  if (value !== undefined && !choices.includes(value)) refuseUrl(`${name} must be one of ${choices.join(', ')}`);
  return value;
}
