import { quote } from '../../format/errors.js';
import { SCALAR_TERMS } from '../../format/terms/license.js';
import type { License } from '../../format/terms/license.js';
import { MIB } from '../../format/text.js';
import { readConfig } from '../../issuer/config/config.js';
import { conversionTo, planNamed, withPlan } from '../../issuer/config/plans.js';
import { readWhole } from '../../issuer/files/disk.js';
import { naming } from '../../issuer/messages/rewording.js';
import { readPairs } from '../../issuer/terms/pairs.js';
import type { Terms, User } from '../../issuer/terms/types.js';
import type { Values } from '../command.js';
import { warn } from '../terminal.js';
import { refuseFlags } from '../usage.js';

export const DATE_ORDER = {
  dateOrder: { choices: ['dmy', 'mdy'], help: 'How to read a date such as 03/04/2030' },
} as const;

export const ENCODING = {
  encoding: { help: 'Code page of an input that is not Unicode, such as windows-1251' },
} as const;

export const TERM_FLAGS = {
  expiry: { help: 'Last valid day, an instant, or never' },
  product: { help: 'Product name' },
  licensee: { help: "Customer's name" },
  email: { help: "Customer's email address" },
  edition: { help: 'Edition, such as Pro' },
  start: { help: 'First valid day or instant' },
  graceDays: { help: 'Days the app still runs, with a warning, after expiry' },
  updatesUntil: { help: 'Covers builds made up to this date' },
  minVersion: { help: 'Lowest app version covered' },
  maxVersion: { help: 'Highest app version covered; 3 covers every 3.x' },
  feature: { kind: 'list', help: 'NAME or NAME=VALUE; repeat for more' },
  field: { kind: 'list', help: 'Your own data, as NAME=VALUE; repeat for more' },
  seats: { help: 'Machines that may be activated' },
  checkInDays: { help: 'With --seats: each activated copy is a lease of this many days' },
  floatingMinutes: { help: 'With --seats: a lease of this many minutes, and its seat is free when it lapses' },
  machine: { help: "A machine's fingerprint, or the app's own id for it" },
  user: { kind: 'list', help: 'A named user; repeat for more' },
  users: { help: 'CSV file of users: name, and optionally password' },
  ...DATE_ORDER,
  ...ENCODING,
} as const;

export const MAP = {
  map: { kind: 'list', help: 'SOURCE=TARGET: where a column or an old value goes' },
} as const;

async function usersIn(path: string, encoding: string | undefined): Promise<User[]> {
  const { readUsers } = await import('../../issuer/bulk/users-file.js');
  const bytes = readWhole(path, MIB);
  return naming(path, () => readUsers(bytes, { encoding, onWarning: warn }));
}

export const CONFIG = { config: { help: 'File with the plans and settings (default: licsign.json)' } } as const;

export const PUBLIC_URL = {
  publicUrl: { help: "The service's address (default: the one that it last ran with)" },
} as const;

export const PLAN_FLAGS = { plan: { help: 'Start from this plan; other flags override it' }, ...CONFIG } as const;

type TermValues = Values<typeof TERM_FLAGS & typeof PLAN_FLAGS> & { number?: string; days?: string };

/** With `converted`, a plan takes the place of that license's terms. */
export async function termsOf(args: TermValues, converted?: License): Promise<Terms> {
  const terms = await flaggedTerms(args);
  if (args.plan === undefined) {
    refuseFlags(args, ['config'], 'without --plan');
    return terms;
  }
  const plan = planNamed(await readConfig(args.config), args.plan);
  return converted ? conversionTo(plan, terms, converted) : withPlan(plan, terms);
}

async function flaggedTerms(args: TermValues): Promise<Terms> {
  const scalars = SCALAR_TERMS.filter((name) => name !== 'issued').map((name) => [name, args[name]] as const);
  // A value may be a list, as in formats=pdf,svg.
  for (const feature of args.feature?.filter((text) => /^[^=]*,|,[^,]*=/.test(text)) ?? [])
    warn(`--feature ${quote(feature)} is one feature, with the comma in it. For several, repeat --feature.`);
  return {
    ...Object.fromEntries(scalars),
    days: args.days,
    checkInDays: args.checkInDays,
    floatingMinutes: args.floatingMinutes,
    features: readPairs('--feature', args.feature ?? [], true),
    fields: readPairs('--field', args.field ?? [], false),
    users: [...(args.user ?? []), ...(args.users ? await usersIn(args.users, args.encoding) : [])],
  };
}

export function mapOf({ map = [] }: Values<typeof MAP>): Record<string, string> {
  // A heading may hold an equals sign, and a target holds none.
  return readPairs('--map', map, false, 'last');
}
