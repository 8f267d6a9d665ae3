import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { errorCode } from '../../format/errors.js';
import { readConfig } from '../../issuer/config/config.js';
import type { Finding } from '../checkup/findings.js';
import { command } from '../command.js';
import { withNewLedger } from '../flags/ledger.js';
import { SERVICE_FLAGS, setupOf } from '../flags/service.js';
import type { Setup } from '../flags/service.js';
import { signingOptions } from '../flags/signing.js';
import { stopSignal, untilStopped } from '../stop-signal.js';
import { printLine } from '../terminal.js';
import { misuse } from '../usage.js';

const CAUSES: Partial<Record<string, string>> = {
  EADDRINUSE: 'another program has that port. Choose another with --port',
  EACCES: 'that port needs more rights. Choose one above 1023, and put a proxy in front',
  EADDRNOTAVAIL: 'this machine does not have that address. Check --host',
};

const LOG_LEVELS = { ok: 'debug', warning: 'warn', failure: 'error' } as const;

async function listen(service: FastifyInstance, { port, host }: Setup): Promise<void> {
  // Fastify would log the address too, once for each of the machine's own.
  const { level } = service.log;
  if (level === 'info' || level === 'debug') service.log.level = 'warn';
  await service.listen({ port, host }).catch((error: Error) => {
    misuse(`Cannot listen on ${host}:${port}: ${CAUSES[errorCode(error) ?? ''] ?? error.message}.`);
  });
  service.log.level = level;
  const address = service.server.address() as AddressInfo;
  printLine(`Listening on http://${host.includes(':') ? `[${host}]` : host}:${address.port}`);
}

export default command({
  summary: 'Run the service for online activation, shops, mail and the dashboard',
  example: '--port 8080 --public-url https://licenses.example.com --trust-proxy --backup-to backups',
  flags: SERVICE_FLAGS,
  async run(args) {
    const setup = await setupOf(args);
    const config = await readConfig(setup.config);
    const { signer } = await signingOptions(setup);
    const { checkUp } = await import('../checkup/checkup.js');
    let findings: Finding[] = [];
    // This says so when it makes or upgrades the ledger.
    await withNewLedger(setup, async (ledger) => {
      findings = await checkUp({ config, signer, ledger }, setup, false);
    });

    const { createService } = await import('../../service/index.js');
    const { ledger, trustKeys, allowWeakKey, publicUrl, trustProxy, backups, logLevel = 'info' } = setup;
    const service = await createService({
      signer,
      ledger,
      config,
      trustKeys,
      allowWeakKey,
      publicUrl,
      trustProxy,
      backups,
      logLevel,
    });
    try {
      const stopping = stopSignal();
      for (const { level, topic, message } of findings) service.log[LOG_LEVELS[level]]({ topic }, message);
      await listen(service, setup);
      await untilStopped(stopping);
    } finally {
      await service.close();
    }
  },
});
