// Links, tokens and sign-ins are random, so they say nothing, and a fast hash is enough to keep in their place.
import { createHash, randomBytes } from 'node:crypto';

/** 192 bits, as 32 characters that are safe in a URL. */
export function randomSecret(): string {
  return randomBytes(24).toString('base64url');
}

export function digestOf(secret: string): string {
  return createHash('sha256').update(secret).digest('base64');
}
