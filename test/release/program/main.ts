// A user's program, written against the declarations of the first release. It must never be changed to suit a later
// version. It prints no message, since those may be reworded, and nothing random.
import { generateKeys, loadSigner } from 'licsign/issuer';
import { useIssuer } from './issuer.js';
import { useKeys } from './keys.js';
import { useLedger } from './ledger.js';
import { useTools } from './tools.js';
import { useVerifier } from './verifier.js';

async function main(): Promise<void> {
  const { privateKey } = await generateKeys({ passphrase: null, algorithm: 'rsa', bits: 2048 });
  const signer = await loadSigner(privateKey);
  await useKeys(privateKey);
  await useIssuer(signer);
  await useLedger(signer);
  await useVerifier(signer);
  await useTools(signer);
  console.log('done');
}
void main();
