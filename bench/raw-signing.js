import { sign } from 'node:crypto';
import { promisify } from 'node:util';

export const RAW_SIGNING = 'raw signing on all cores';

const DURATION = 4000;

/** Signatures a second, with the thread pool kept full and nothing else to do. */
export async function rawSigning(key, text) {
  const data = Buffer.from(text);
  const start = performance.now();
  let count = 0;
  const keepSigning = async () => {
    while (performance.now() - start < DURATION) {
      await promisify(sign)('sha256', data, key);
      count++;
    }
  };
  await Promise.all(Array.from({ length: 64 }, keepSigning));
  return (count * 1000) / (performance.now() - start);
}
