// licsign.json: what a vendor sells, and the service's settings.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { decodeInput } from '../files/decode.js';
import { readWhole } from '../files/disk.js';
import { naming } from '../messages/rewording.js';
import { checkMail } from './mail.js';
import { checkPlans } from './plans.js';
import { isCount, refuseSetting, section } from './settings.js';
import { checkShops } from './shops.js';
import type { Config, Limits } from './types.js';
import { checkVendor } from './vendor.js';

export const DEFAULT_CONFIG_FILE = 'licsign.json';

const DEFAULT_LIMITS: Limits = { requestsPerMinute: 600, wrongKeysPerMinute: 10, trialsPerDay: 20, movesPerMonth: 10 };

/** Paths in it count from `folder`. */
export function checkConfig(given: unknown, folder: string = '.'): Config {
  const {
    vendor = {},
    plans = {},
    mail = {},
    shops = {},
    limits = {},
  } = section('The configuration', given, ['$schema', 'vendor', 'plans', 'mail', 'shops', 'limits']);
  for (const [name, value] of Object.entries(section('limits', limits, Object.keys(DEFAULT_LIMITS)))) {
    if (!isCount(value)) refuseSetting(`limits.${name}`, 'a whole number');
  }
  return {
    vendor: checkVendor(vendor, folder),
    plans: checkPlans(plans),
    mail: checkMail(mail),
    shops: checkShops(shops),
    limits: { ...DEFAULT_LIMITS, ...(limits as object) },
  };
}

function parseConfig(text: string, folder: string): Config {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    fail(
      'bad-config',
      `It is not JSON (${(error as Error).message}). JSON has no comments, and no comma before a closing bracket.`,
    );
  }
  return checkConfig(parsed, folder);
}

/**
 * Without a path it reads `LICSIGN_CONFIG`, which is a path or the JSON itself, or else licsign.json, if that is there.
 * Throws `bad-config`, naming the setting.
 */
export async function readConfig(given?: PathOrUrl): Promise<Config> {
  const set = given === undefined ? process.env.LICSIGN_CONFIG?.trim() || undefined : undefined;
  if (set?.includes('{')) return naming('LICSIGN_CONFIG', () => parseConfig(set, '.'));
  const named = given ?? set;
  if (named === undefined && !existsSync(DEFAULT_CONFIG_FILE)) return checkConfig({});
  const path = toPath(named ?? DEFAULT_CONFIG_FILE, 'config');
  const bytes = readWhole(path, MIB);
  return naming(path, () => parseConfig(decodeInput(bytes), dirname(path)));
}
