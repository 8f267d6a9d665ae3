// All that `doctor` finds, and that `serve` logs as it starts.
import type { Config } from '../../issuer/config/types.js';
import type { Signer } from '../../issuer/keys/types.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { adminTokenOf } from '../../service/options.js';
import { ENV_MARK, envFiles } from '../env-file.js';
import type { Setup } from '../flags/service.js';
import { findingsOf, warning } from './findings.js';
import type { Finding, Verdict } from './findings.js';
import { checkAddress, checkMail } from './reach.js';
import { checkBackups, checkKey, checkLedger } from './records.js';
import { checkPlans, checkShops, checkVendor } from './selling.js';

/** What could not be loaded is left out, and so are the checks that need it. */
export interface Parts {
  config: Config | undefined;
  signer: Signer | undefined;
  ledger: Ledger | undefined;
}

function* checkVariables(): Iterable<Verdict> {
  for (const { name, isMarked, variables } of envFiles()) {
    const unset = variables.find(([variable, value]) => !isMarked && value && process.env[variable] === undefined);
    if (unset) yield warning(`${name} sets ${unset[0]}, but is not read. To have it read, add the line "${ENV_MARK}".`);
  }
  adminTokenOf(undefined);
}

/** With `tries`, it also signs once, and calls the mail server and the public address. */
export async function checkUp({ config, signer, ledger }: Parts, setup: Setup, tries: boolean): Promise<Finding[]> {
  const found = await Promise.all([
    findingsOf('key', signer ? checkKey(signer, ledger, setup, tries) : []),
    findingsOf('ledger', ledger ? checkLedger(ledger) : []),
    findingsOf('plans', config ? checkPlans(config) : []),
    findingsOf('vendor', config ? checkVendor(config) : []),
    findingsOf('shops', config ? checkShops(config, setup.publicUrl) : []),
    findingsOf('mail', config ? checkMail(config, tries) : []),
    findingsOf('address', checkAddress(setup, tries)),
    findingsOf('backups', checkBackups(ledger, setup)),
    findingsOf('settings', checkVariables()),
  ]);
  return found.flat();
}
