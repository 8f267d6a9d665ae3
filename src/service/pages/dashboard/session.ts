// Signing in. A session is a cookie that the admin token has signed, so every process accepts it, and a new token ends all.
import { createHmac, randomBytes } from 'node:crypto';
import { sameSecret } from '../../admin-token.js';

export const SESSION_COOKIE = 'licsign_admin';
export const SESSION_SECONDS = 12 * 3600;

export interface Sessions {
  start(): string;
  isOpen(session: string): boolean;
  end(session: string): void;
}

export function sessionsFor(adminToken: string): Sessions {
  const ended = new Set<string>();
  const signed = (claim: string): string =>
    `${claim}.${createHmac('sha256', adminToken).update(`session ${claim}`).digest('base64url')}`;
  return {
    start: () => signed(`${Date.now() + SESSION_SECONDS * 1000}.${randomBytes(16).toString('base64url')}`),
    isOpen(session) {
      const [until = '', random = ''] = session.split('.');
      return sameSecret(session, signed(`${until}.${random}`)) && Number(until) > Date.now() && !ended.has(session);
    },
    end: (session) => void ended.add(session),
  };
}
