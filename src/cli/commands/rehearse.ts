import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readConfig } from '../../issuer/config/config.js';
import { SHOPS } from '../../issuer/config/shops.js';
import { command } from '../command.js';
import { SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { CONFIG } from '../flags/terms.js';
import { scriptFor } from '../rehearsal/script.js';
import { stopSignal } from '../stop-signal.js';

export default command({
  summary: 'Play a sale on this machine, from the webhook to the running app, touching nothing live',
  example: '--plan pro --shop paddle --stay',
  flags: {
    Sale: {
      plan: { help: 'The plan that is bought (default: the first that is for sale)' },
      shop: { choices: SHOPS, help: "The shop that is played (default: the plan's, or Stripe)" },
      stay: { kind: 'switch', help: 'Keep the service running until Ctrl-C, to look at its pages' },
      ...CONFIG,
    },
    'Signing key': SIGNER_FLAGS,
  },
  async run(args) {
    const script = scriptFor(await readConfig(args.config), args);
    const signing = await signingOptions(args);
    const { rehearse } = await import('../rehearsal/rehearse.js');
    const signal = stopSignal();
    const folder = mkdtempSync(join(tmpdir(), 'licsign-rehearsal-'));
    try {
      await rehearse(script, signing, { folder, signal, stay: args.stay });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
});
