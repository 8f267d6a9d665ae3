// TLS with libpq's meaning of each parameter, which is what hosts write their URLs for. `pg` gives them other meanings.
import type { ConnectionOptions } from 'node:tls';
import type { Client } from 'pg';
import { MIB } from '../../../format/text.js';
import { readWhole } from '../../files/disk.js';
import { chosenParameter, refuseUrl } from './url.js';
import type { Parameters } from './url.js';

/** `no-verify` is `pg`'s own word for `require`. */
const MODES = ['disable', 'allow', 'prefer', 'require', 'no-verify', 'verify-ca', 'verify-full'] as const;

function contentsOf(path: string | undefined): Buffer | undefined {
  return path === undefined ? undefined : Buffer.from(readWhole(path, MIB));
}

/** The ways to connect, in the order in which to try them. `false` is without TLS. */
export function tlsChoices(parameters: Parameters): (ConnectionOptions | false)[] {
  const { sslrootcert, sslcert, sslkey, sslpassword, sslnegotiation } = parameters;
  const trustsSystem = sslrootcert === 'system';
  const mode = chosenParameter(parameters, 'sslmode', MODES) ?? (trustsSystem ? 'verify-full' : 'prefer');
  // Anyone can get a public authority's certificate, for some other name.
  if (trustsSystem && mode !== 'verify-full') refuseUrl('sslrootcert=system needs sslmode=verify-full');
  if (mode === 'verify-ca' && !sslrootcert)
    refuseUrl('sslmode=verify-ca needs sslrootcert. Add it, or use verify-full');
  if (sslnegotiation === 'direct' && ['disable', 'allow', 'prefer'].includes(mode))
    refuseUrl('sslnegotiation=direct needs sslmode=require, or a stricter one');
  if (mode === 'disable') return [false];

  const ca = trustsSystem ? undefined : contentsOf(sslrootcert);
  const tls: ConnectionOptions = {
    ca,
    cert: contentsOf(sslcert),
    key: contentsOf(sslkey),
    passphrase: sslpassword,
    rejectUnauthorized: mode === 'verify-full' || ca !== undefined,
    ...(mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
  if (mode === 'allow') return [false, tls];
  return mode === 'prefer' ? [tls, false] : [tls];
}

export const UNBOUND = 'UNBOUND';

/** For `channel_binding=require`. `pg` binds where the server offers it, and would otherwise log in without. */
export function insistOnBinding({ connection }: Client): void {
  const refuse = (): void => void connection.stream.destroy(Object.assign(new Error(), { code: UNBOUND }));
  let isBound = false;
  connection
    .prependListener('authenticationCleartextPassword', refuse)
    .prependListener('authenticationMD5Password', refuse)
    .prependListener('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
      if (!mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
    })
    .on('authenticationSASLFinal', () => (isBound = true))
    .on('authenticationOk', () => isBound || refuse());
}
