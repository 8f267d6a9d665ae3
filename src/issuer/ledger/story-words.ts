// Words for a history.
import type { TermChange } from '../terms/term-changes.js';
import type { Actor } from './actors.js';

const ACTORS: Record<Actor['kind'], string> = {
  token: 'the admin token',
  shop: 'a shop',
  customer: 'the customer',
  app: "the customer's app",
  cli: 'the command line',
  program: 'a program of yours',
  service: 'the service',
};

export function actorName({ kind, name }: Actor): string {
  return name ?? ACTORS[kind];
}

/** "expiry: 2030-01-01 -> never", "feature:export: added". */
export function changeText({ term, from, to }: TermChange): string {
  if (from === undefined) return `${term}: added${to ? ` as ${to}` : ''}`;
  if (to === undefined) return `${term}: removed${from ? `, was ${from}` : ''}`;
  return `${term}: ${from || '(empty)'} -> ${to || '(empty)'}`;
}
