import type { AddressInfo } from 'node:net';
import { errorCode } from '../../format/errors.js';
import { readConfig } from '../../issuer/config/config.js';
import { describe, readPublicKey } from '../../issuer/keys/public-key.js';
import { command } from '../command.js';
import { readPublicKeys } from '../flags/keys.js';
import { LEDGER, withNewLedger } from '../flags/ledger.js';
import { SIGNER_FLAGS, signingOptions, warnIfKeyIsNew } from '../flags/signing.js';
import { CONFIG } from '../flags/terms.js';
import { printLine } from '../terminal.js';
import { countFlag, misuse } from '../usage.js';

/** Commands run one at a time, so one that hangs would stop all signing. */
const SIGNER_TIMEOUT = 15_000;

const CAUSES: Partial<Record<string, string>> = {
  EADDRINUSE: 'another program has that port. Choose another with --port',
  EACCES: 'that port needs more rights. Choose one above 1023, and put a proxy in front',
  EADDRNOTAVAIL: 'this machine does not have that address. Check --host',
};

function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    // A second signal ends the process at once, as it would without these.
    const stop = (): void => {
      process.off('SIGTERM', stop).off('SIGINT', stop);
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
}

export default command({
  summary: 'Run the service for online activation, shops, mail and the dashboard',
  example: '--port 8080 --public-url https://licenses.example.com --trust-proxy',
  flags: {
    Service: {
      port: { help: 'Port to listen on; 0 picks a free one (default: 8080)' },
      host: { help: 'Address to listen on (default: 127.0.0.1)' },
      ...CONFIG,
      publicUrl: { help: 'The address at which customers reach the service' },
      trustProxy: { kind: 'switch', help: "Take the client's address from the proxy's X-Forwarded-For" },
      logLevel: {
        choices: ['debug', 'info', 'warn', 'error', 'silent'],
        help: 'debug logs every request (default: info)',
      },
    },
    Ledger: LEDGER,
    'Signing key': {
      ...SIGNER_FLAGS,
      trustKey: { kind: 'list', help: 'Another public key of yours, whose licenses may check in too' },
    },
  },
  async run(args) {
    const { host = '127.0.0.1', publicUrl, trustProxy, allowWeakKey, logLevel = 'info' } = args;
    const port = countFlag(args, 'port') ?? 8080;
    if (port > 65_535) misuse('--port must be at most 65535.');
    const config = await readConfig(args.config);
    const trustKeys = await readPublicKeys(args.trustKey ?? [], allowWeakKey);
    const { signer } = await signingOptions({ ...args, signerTimeout: SIGNER_TIMEOUT });
    const trustedIds = trustKeys.map((key) => describe(readPublicKey(key)).keyId);
    // This says so when it makes or upgrades the ledger.
    await withNewLedger(args, (ledger) => warnIfKeyIsNew(ledger, { signer, allowWeakKey }, trustedIds));

    const { createService } = await import('../../service/index.js');
    const service = await createService({
      signer,
      ledger: args.ledger,
      config,
      trustKeys,
      allowWeakKey,
      publicUrl,
      trustProxy,
      logLevel,
    });
    try {
      const stopped = stopSignal();
      await service.listen({ port, host }).catch((error: Error) => {
        misuse(`Cannot listen on ${host}:${port}: ${CAUSES[errorCode(error) ?? ''] ?? error.message}.`);
      });
      printLine(
        `Listening on http://${host.includes(':') ? `[${host}]` : host}:${(service.server.address() as AddressInfo).port}`,
      );
      await stopped;
    } finally {
      await service.close();
    }
  },
});
