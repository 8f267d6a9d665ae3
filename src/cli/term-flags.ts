import { SCALAR_TERMS } from '../format/terms/license.js';
import { MIB, readWhole } from '../issuer/files/disk.js';
import { naming } from '../issuer/messages/rewording.js';
import { readPairs } from '../issuer/terms/pairs.js';
import type { Terms, User } from '../issuer/terms/types.js';
import type { Arguments } from './flags.js';
import { warn } from './terminal.js';

async function usersIn(path: string, encoding: string | undefined): Promise<User[]> {
  const { readUsers } = await import('../issuer/bulk/users-file.js');
  const bytes = readWhole(path, MIB);
  return naming(path, () => readUsers(bytes, { encoding, onWarning: warn }));
}

export async function termsOf(args: Arguments): Promise<Terms> {
  const scalars = SCALAR_TERMS.filter((name) => name !== 'issued').map((name) => [name, args[name]] as const);
  return {
    ...Object.fromEntries(scalars),
    days: args.days ?? args.extraDays,
    features: readPairs('--feature', args.feature ?? [], true),
    fields: readPairs('--field', args.field ?? [], false),
    users: [...(args.user ?? []), ...(args.users ? await usersIn(args.users, args.encoding) : [])],
  };
}

export function mapOf({ map = [] }: Arguments): Record<string, string> {
  // A heading may hold an equals sign, and a target holds none.
  return readPairs('--map', map, false, 'last');
}
