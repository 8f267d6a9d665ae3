// The small app that `init` writes and `rehearse` runs.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { formatDay } from '../../format/terms/dates.js';
import type { SalesPlan } from '../../issuer/config/types.js';
import { firstThatReads } from '../../issuer/keys/public-key.js';
import { jsonLine } from '../terminal.js';

export const APP_FILE = 'licensed-app.mjs';
export const APP_DATA = 'licensed-app-data';

/** These tell the app where the service is, and which machine it is on. */
export const URL_VARIABLE = 'LICSIGN_SERVICE_URL';
export const MACHINE_VARIABLE = 'LICSIGN_MACHINE';

/** The command's chunks are in dist/cli, and the client in dist. */
const OWN_CLIENT = new URL('../client.js', import.meta.url).href;

interface AppDetails {
  /** What it imports. */
  client?: string | undefined;
  plan: SalesPlan;
  publicKey: string;
  publicUrl?: string | undefined;
}

/** The client's package, if an app in this folder can import one. */
export function installedClient(): string | undefined {
  const require = createRequire(resolve(APP_FILE));
  return ['licsign-verifier/client', 'licsign/client'].find((name) => firstThatReads(() => require.resolve(name)));
}

export function appSource({
  plan,
  publicKey,
  client = OWN_CLIENT,
  publicUrl = 'http://127.0.0.1:8080',
}: AppDetails): string {
  return `// node ${APP_FILE}        starts if it has a license
// node ${APP_FILE} KEY    activates with that key first
import { createLicenseClient } from ${jsonLine(client)};

const client = createLicenseClient({
  product: ${jsonLine(plan.product)},
  version: ${jsonLine(String(plan.minVersion ?? plan.maxVersion ?? '1.0.0'))},
  buildDate: "${formatDay(Date.now())}",
  publicKey: \`${publicKey.trim()}\`,
  url: process.env.${URL_VARIABLE} ?? ${jsonLine(publicUrl)},
  // Leave these two out of a release. It then keeps its license in the user's folder, and knows its own machine.
  path: new URL("${APP_DATA}/license.xml", import.meta.url),
  machine: process.env.${MACHINE_VARIABLE},
});

const key = process.argv[2];
const result = key ? await client.activate(key) : await client.check();
if (result.valid) {
  console.log(\`\${result.license.product} is running. \${result.message}\`);
} else {
  console.error(result.message);
  process.exitCode = 1;
}
`;
}
