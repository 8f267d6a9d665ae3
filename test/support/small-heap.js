// Run with a small heap: `node small-heap.js ENTRY ROLE FOLDER`. Prints the status or code for each file there.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [entry, role, folder] = process.argv.slice(2);
const verifier = await import(entry);
const verify = verifier.verifyLicense ?? verifier.verifyLicenseSync;
const publicKey = readFileSync(join(folder, '../keys/public.pem'), 'utf8');
const roles = {
  license: async (bytes) => (await verify(bytes, { publicKey })).status,
  list: async (revocations) => (await verify('', { publicKey, revocations })).status,
  encrypted: async (bytes) => `${(await verifier.decryptLicense(bytes, 'a')).length} bytes`,
};
for (const name of readdirSync(folder)) {
  const answer = async () => roles[role](readFileSync(join(folder, name)));
  console.log(JSON.stringify([name, await answer().catch((error) => error.code ?? error.stack)]));
}
