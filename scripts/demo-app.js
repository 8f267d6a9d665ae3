// The demo's app: node demo-app.js URL [ACTIVATION_KEY]
import { readFileSync } from 'node:fs';
import { createLicenseClient } from 'licsign/client';

const [url, key] = process.argv.slice(2);
const publicKey = readFileSync('keys/public.pem');
// With an id of its own, the demo also runs in a container.
const client = createLicenseClient({ url, publicKey, product: 'AtlasDemo', machine: 'demo-desk', path: 'app.xml' });
const { valid, message } = key ? await client.activate(key) : await client.check();
console.log(valid ? `The app starts. ${message}` : `The app does not start. ${message}`);
process.exitCode = valid ? 0 : 1;
