// The vendor's requests that were carried out, by the hash of their Idempotency-Key.
import { first, hold, run } from './steps.js';
import type { Steps } from './steps.js';

export interface DoneRequest {
  digest: string;
  number: string;
}

export function* doneRequest(key: string): Steps<DoneRequest | undefined> {
  yield* hold('request', key);
  return yield* first<DoneRequest>('SELECT digest, number FROM requests WHERE key = ?', key);
}

export function noteRequest(key: string, { digest, number }: DoneRequest): Steps<void> {
  return run('INSERT INTO requests (key, digest, number) VALUES (?, ?, ?)', key, digest, number);
}
