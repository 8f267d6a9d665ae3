// The real service on loopback, with a ledger, secrets and a mail server that last as long as the rehearsal.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { SigningOptions } from '../../issuer/signing/seal.js';
import { createService } from '../../service/index.js';
import { newSecret } from '../starter/files.js';
import { warn } from '../terminal.js';
import type { Script } from './script.js';

export interface Stage {
  url: string;
  adminToken: string;
  shopSecret: string;
  /** The service's present. It starts in the past, so that mail which waits for a shop's next event need not. */
  now(): number;
  catchUp(): void;
  close(): Promise<void>;
}

const HEAD_START = 120_000;

/** The service would take each of these from the environment, where the live ones are. */
const NOTHING_LIVE = { stripeSecret: '', paddleSecret: '', polarSecret: '', lemonsqueezySecret: '', stripeKey: '' };

function showLogLine(line: string): void {
  const { msg, failure } = JSON.parse(line) as { msg: string; failure?: string };
  warn(`The service says: ${failure ?? msg}`);
}

export async function openStage(
  { config, shop }: Script,
  { signer, allowWeakKey }: SigningOptions,
  { folder, smtpUrl }: { folder: string; smtpUrl: string },
): Promise<Stage> {
  // The service needs its address for links, so the port comes first.
  const server = createServer().unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [adminToken, shopSecret] = [newSecret(), newSecret()];
  let behind = HEAD_START;
  const now = (): number => Date.now() - behind;
  const service = await createService({
    ...NOTHING_LIVE,
    [`${shop}Secret`]: shopSecret,
    ledger: join(folder, 'licenses.db'),
    publicUrl: url,
    logLevel: 'warn',
    logStream: { write: showLogLine },
    ...{ signer, allowWeakKey, config, adminToken, smtpUrl, now },
  });
  await service.ready();
  server.on('request', (request, response) => service.routing(request, response));
  const close = async (): Promise<void> => {
    server.close().closeAllConnections();
    await service.close();
  };
  return { url, adminToken, shopSecret, now, catchUp: () => void (behind = 0), close };
}
