// Who may use the dashboard and the admin API. The ledger is asked each time, so a change holds at once on every host.
import * as tokens from '../issuer/ledger/tokens.js';
import type { Holder, NewSession } from '../issuer/ledger/tokens.js';
import type { Counter } from './counter.js';

export function hasTokens({ store }: Counter): Promise<boolean> {
  return store.read(tokens.hasTokens);
}

export function holderOfToken({ store }: Counter, token: string): Promise<Holder | undefined> {
  return store.read(() => tokens.holderOf(token));
}

export function startSession({ store }: Counter, session: NewSession): Promise<void> {
  return store.write(() => tokens.putSession(session));
}

export function holderOfSession({ store }: Counter, secret: string): Promise<Holder | undefined> {
  return store.read(() => tokens.holderOfSession(secret));
}

export function endSession({ store }: Counter, secret: string): Promise<void> {
  return store.write(() => tokens.dropSession(secret));
}
