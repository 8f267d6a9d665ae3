// node app.js                starts if there is a good license
// node app.js KEY            activates with that key first
// node app.js trial          starts this machine's trial first
// node app.js deactivate     frees this machine's seat
import { readFileSync } from 'node:fs';
import { createLicenseClient } from 'licsign-verifier/client';

const client = createLicenseClient({
  // In a real app, put the address and the key's text in the code.
  url: process.env.ATLAS_SERVICE ?? 'http://127.0.0.1:8080',
  publicKey: readFileSync('keys/public.pem'),
  product: 'Atlas',
  version: '3.1.0',
  buildDate: '2026-12-01',
  // A container has no fingerprint, and needs an id of its own.
  machine: process.env.ATLAS_MACHINE,
  onChange: ({ message }) => console.error(`The license has changed: ${message}`),
});

function licenseFor(typed) {
  if (typed === '') return client.check();
  if (typed === 'trial') return client.startTrial();
  return client.activate(typed);
}

const typed = process.argv.slice(2).join(' ');
if (typed === 'deactivate') {
  const { status, message } = await client.deactivate();
  console.error(message);
  process.exit(status === 'deactivated' ? 0 : 1);
}

const result = await licenseFor(typed);
if (!result.valid) {
  console.error(result.message);
  process.exit(1);
}

if (result.status === 'grace') console.error(`Warning: ${result.message}`);
const { number, edition = 'Standard' } = result.license;
console.log(`Atlas ${edition} is running under license ${number}.`);
