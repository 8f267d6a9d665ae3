import { resolve } from 'node:path';
import type { DeskSettings } from '../desk/desk.js';
import type { Shop } from '../desk/purchases/facts.js';
import { fail } from '../format/errors.js';
import { checkConfig, readConfig } from '../issuer/config/config.js';
import type { GivenConfig } from '../issuer/config/types.js';
import { describe, readPublicKey } from '../issuer/keys/public-key.js';
import type { KeyInput, Signer } from '../issuer/keys/types.js';
import type { BackupSchedule } from '../issuer/ledger/backup-folder.js';
import { ledgerLocation } from '../issuer/ledger/location.js';
import { storeOf } from '../issuer/ledger/store.js';
import type { Ledger } from '../issuer/ledger/types.js';
import { identify } from '../issuer/signing/seal.js';
import { checkPublicUrl } from '../issuer/terms/public-url.js';
import { warnOfSlips } from '../verifier/internal.js';
import type { PathOrUrl } from '../verifier/internal.js';
import type { StripeApi } from './shops/stripe-items.js';

export interface ServiceOptions {
  signer: Signer;
  /** The ledger's path or postgres:// URL, or a ledger that is open. The default is `LICSIGN_LEDGER`, then `licenses.db`. */
  ledger?: PathOrUrl | Ledger | undefined;
  /** The contents of licsign.json, or its path. */
  config?: GivenConfig | PathOrUrl | undefined;
  /** 32 characters or more. Without it there are no admin routes. The default is `LICSIGN_ADMIN_TOKEN`. */
  adminToken?: string | undefined;
  /** A shop's route is there only with its secret. The defaults are `LICSIGN_STRIPE_SECRET` and so on. */
  stripeSecret?: string | undefined;
  paddleSecret?: string | undefined;
  polarSecret?: string | undefined;
  lemonsqueezySecret?: string | undefined;
  /** A key that may read Stripe's Checkout Sessions, to fetch their items. The default is `LICSIGN_STRIPE_KEY`. */
  stripeKey?: string | undefined;
  /** Takes the place of `https://api.stripe.com`, for tests. */
  stripeApiUrl?: string | undefined;
  /** Without it, mail waits in the outbox. The default is `LICSIGN_SMTP_URL`. */
  smtpUrl?: string | undefined;
  /** Public keys from before a rotation. */
  trustKeys?: readonly KeyInput[] | undefined;
  allowWeakKey?: boolean | undefined;
  /** The address at which customers reach the service. */
  publicUrl?: string | undefined;
  /** Takes the client's address from the `X-Forwarded-For` of the one proxy in front. */
  trustProxy?: boolean | undefined;
  /** Writes a checked backup to `folder` every so many milliseconds, and keeps that many of the newest. */
  backups?: BackupSchedule | undefined;
  /** `debug` logs every request. The default is `silent`. */
  logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'silent' | undefined;
  /** The default is standard error. */
  logStream?: { write(line: string): unknown } | undefined;
  /** The present in milliseconds, for tests that let leases lapse. */
  now?: (() => number) | undefined;
}

/** The options, checked. */
export interface Settings extends DeskSettings {
  adminToken: string | undefined;
  publicUrl: string | undefined;
  shopSecrets: Record<Shop, string | undefined>;
  stripeApi: StripeApi | undefined;
  smtpUrl: string | undefined;
  backups: BackupSchedule | undefined;
}

const OPTION_NAMES = [
  'signer',
  'ledger',
  'config',
  'adminToken',
  'stripeSecret',
  'paddleSecret',
  'polarSecret',
  'lemonsqueezySecret',
  'stripeKey',
  'stripeApiUrl',
  'smtpUrl',
  'trustKeys',
  'allowWeakKey',
  'publicUrl',
  'trustProxy',
  'backups',
  'logLevel',
  'logStream',
  'now',
] satisfies (keyof ServiceOptions)[];

const LEAST_TOKEN_LENGTH = 32;

function isPath(given: unknown): given is PathOrUrl {
  return typeof given === 'string' || (typeof given === 'object' && given !== null && 'href' in given);
}

/** An empty one counts as none. */
function secret(given: string | undefined, variable: string): string | undefined {
  return (given ?? process.env[variable])?.trim() || undefined;
}

export function adminTokenOf(given: string | undefined): string | undefined {
  const adminToken = secret(given, 'LICSIGN_ADMIN_TOKEN');
  if (adminToken !== undefined && adminToken.length < LEAST_TOKEN_LENGTH) {
    fail(
      'invalid-option',
      `LICSIGN_ADMIN_TOKEN must have ${LEAST_TOKEN_LENGTH} characters or more. Make one with \`openssl rand -hex 32\`.`,
    );
  }
  return adminToken;
}

function checkSchedule({ folder, every, keep }: BackupSchedule): BackupSchedule {
  if (typeof folder === 'string' && every >= 1000 && Number.isInteger(keep) && keep >= 1)
    return { folder: resolve(folder), every, keep };
  fail('invalid-option', 'backups needs a folder, `every` of 1000 milliseconds or more, and `keep` of 1 or more.');
}

export async function settingsOf(options: ServiceOptions): Promise<Settings> {
  warnOfSlips(options, OPTION_NAMES);
  const { ledger, config = {}, trustKeys = [], allowWeakKey, publicUrl, backups } = options;
  const adminToken = adminTokenOf(options.adminToken);
  identify(options);
  const stripeKey = secret(options.stripeKey, 'LICSIGN_STRIPE_KEY');
  return {
    ledger: ledger === undefined || isPath(ledger) ? ledgerLocation(ledger) : storeOf(ledger).location(),
    config: isPath(config) ? await readConfig(config) : checkConfig(config),
    trustKeys: trustKeys.map((key) => describe(readPublicKey(key)).publicKey),
    allowWeakKey,
    adminToken,
    shopSecrets: {
      stripe: secret(options.stripeSecret, 'LICSIGN_STRIPE_SECRET'),
      paddle: secret(options.paddleSecret, 'LICSIGN_PADDLE_SECRET'),
      polar: secret(options.polarSecret, 'LICSIGN_POLAR_SECRET'),
      lemonsqueezy: secret(options.lemonsqueezySecret, 'LICSIGN_LEMONSQUEEZY_SECRET'),
    },
    stripeApi: stripeKey ? { key: stripeKey, url: options.stripeApiUrl ?? 'https://api.stripe.com' } : undefined,
    smtpUrl: secret(options.smtpUrl, 'LICSIGN_SMTP_URL'),
    backups: backups && checkSchedule(backups),
    publicUrl: publicUrl === undefined ? undefined : checkPublicUrl(publicUrl),
  };
}
