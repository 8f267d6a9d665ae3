// Both shops sign the time and the body's very bytes with HMAC-SHA256.
import { createHmac } from 'node:crypto';
import { sameSecret } from '../admin-token.js';
import { refuseEvent } from './json.js';

export interface Scheme {
  header: string;
  /** Between the header's parts. */
  separator: string;
  time: string;
  /** It is repeated while a secret is being replaced. */
  signature: string;
  /** Between the time and the body. */
  joiner: string;
}

const TOLERANCE = 300_000;

/** Throws `bad-webhook`. */
export function checkSignature(scheme: Scheme, header: string, body: Buffer, secret: string, now: number): void {
  const valuesOf = (name: string): string[] =>
    header
      .split(scheme.separator)
      .flatMap((part) => (part.trim().startsWith(`${name}=`) ? part.trim().slice(name.length + 1) : []));
  const [time = ''] = valuesOf(scheme.time);
  const expected = createHmac('sha256', secret)
    .update(time + scheme.joiner)
    .update(body)
    .digest('hex');
  if (!valuesOf(scheme.signature).some((given) => sameSecret(given, expected)))
    refuseEvent("its signature is missing or wrong. Check the endpoint's secret");
  if (!(Math.abs(now - Number(time) * 1000) <= TOLERANCE))
    refuseEvent("its signature is over five minutes off. Check this machine's clock");
}
