// The customer's side of a rehearsal.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SalesPlan } from '../../issuer/config/types.js';
import { firstThatReads } from '../../issuer/keys/public-key.js';
import { machineFingerprint } from '../../verifier/node/index.js';
import { APP_FILE, appSource, MACHINE_VARIABLE, URL_VARIABLE } from '../starter/app.js';
import { jsonLine } from '../terminal.js';

export interface App {
  /** How the vendor starts it afterwards. Undefined for a stand-in, which is gone by then. */
  command: string | undefined;
  run(url: string, key?: string): Promise<{ started: boolean; output: string }>;
}

const APP_WAIT = 60_000;

/** An app that was changed to ask only the live service is never run. */
function canTakePart({ product }: SalesPlan): boolean {
  const source = existsSync(APP_FILE) ? readFileSync(APP_FILE, 'utf8') : '';
  const namesProduct = source.includes(jsonLine(product)) || source.includes(`'${product}'`);
  return namesProduct && source.includes(`process.env.${URL_VARIABLE}`);
}

/** The app that `init` wrote, or else one like it in `folder`. */
export function appFor(plan: SalesPlan, publicKey: string, folder: string): App {
  const isOwn = canTakePart(plan);
  const file = isOwn ? APP_FILE : join(folder, APP_FILE);
  if (!isOwn) writeFileSync(file, appSource({ plan, publicKey }));
  const machine = firstThatReads(() => machineFingerprint({ product: plan.product })) ? undefined : 'rehearsal';
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('LICSIGN_'))),
    // A real license in the user's folder would start the app whatever the sale gave.
    ...{ HOME: folder, XDG_CONFIG_HOME: folder, APPDATA: folder },
    [MACHINE_VARIABLE]: machine,
  };
  return {
    command: isOwn ? `${machine ? `${MACHINE_VARIABLE}=${machine} ` : ''}node ${APP_FILE}` : undefined,
    run: (url, key) =>
      new Promise((resolve) => {
        const options = { env: { ...env, [URL_VARIABLE]: url }, timeout: APP_WAIT };
        execFile(process.execPath, key ? [file, key] : [file], options, (error, stdout, stderr) =>
          resolve({ started: !error, output: stdout + stderr }),
        );
      }),
  };
}
