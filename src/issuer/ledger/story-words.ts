// Words for a history.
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

/** For JSON and the terminal, where times are ISO 8601 instants. */
export function withInstant<Item extends { at: number }>(item: Item): Omit<Item, 'at'> & { at: string } {
  return { ...item, at: new Date(item.at).toISOString() };
}
