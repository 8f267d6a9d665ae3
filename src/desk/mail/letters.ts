// A row of the outbox -> the letter to send.
import { createHash } from 'node:crypto';
import { DAY, formatDay } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import { needsActivation } from '../../format/terms/seats.js';
import { buyUrlOf } from '../../issuer/config/buy-url.js';
import { DEFAULT_TEMPLATES } from '../../issuer/config/mail.js';
import type { Config, Vendor } from '../../issuer/config/types.js';
import { ensureKey } from '../../issuer/ledger/activation-keys.js';
import { entryOf } from '../../issuer/ledger/entries.js';
import type { StoredEntry } from '../../issuer/ledger/entries.js';
import { putLink } from '../../issuer/ledger/links.js';
import { claimMail, closeMail } from '../../issuer/ledger/outbox.js';
import type { MailRow } from '../../issuer/ledger/outbox.js';
import { appliedTo } from '../../issuer/ledger/purchases.js';
import { clock } from '../../issuer/ledger/steps.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { day } from '../../issuer/messages/readable.js';
import { isAddress } from './address.js';
import { CLAIM } from './delivery.js';
import { lineOf, lineText, paragraphsOf } from './wording.js';
import type { Paragraph, Values } from './wording.js';

export interface Letter extends Pick<MailRow, 'id' | 'queuedAt'> {
  /** For the Message-ID: the same on each attempt, and shared with no other mail anywhere. */
  identity: string;
  to: string;
  subject: string;
  paragraphs: Paragraph[];
  vendor: Vendor;
  /** The license file, where no activation is needed. */
  file: string | undefined;
}

export interface LetterSettings {
  config: Config;
  /** Without it, letters have no link. */
  publicUrl: string | undefined;
}

/** The name that apps look for. */
export const FILE_NAME = 'license.xml';

/**
 * Row ids repeat among vendors and after a restore; with the time, the random key and the signed file they do not.
 * Mail programs drop a second mail with the same Message-ID, so a new key, license or address must give a new one.
 */
function identityOf({ id, kind, queuedAt }: MailRow, { text }: StoredEntry, key: string, to: string): string {
  return createHash('sha256')
    .update(JSON.stringify([id, kind, queuedAt, text, key, to]))
    .digest('hex')
    .slice(0, 32);
}

/** Follows "License 1001". */
function standingOf({ expiresAt }: License, renews: boolean, now: number): string {
  if (!expiresAt) return 'never expires';
  if (expiresAt.getTime() < now) return `expired on ${day(expiresAt)}`;
  return `is valid until ${day(expiresAt)}${renews ? ', and your subscription extends it automatically' : ''}`;
}

function* write(row: MailRow, entry: StoredEntry, to: string, { config, publicUrl }: LetterSettings): Steps<Letter> {
  const { id, kind, queuedAt } = row;
  const { license } = entry;
  const { number } = license;
  const { mail, vendor } = config;
  const now = yield* clock();
  const renews = (yield* appliedTo(number))?.renews ?? false;
  const key = yield* ensureKey(number);
  const file = (kind === 'license' || kind === 'renewal') && !needsActivation(license) ? entry.text : undefined;
  const values: Values = {
    product: license.product ?? 'software',
    licensee: license.licensee,
    number,
    expiry: license.expiresAt ? formatDay(endOf(license)) : 'never',
    daysLeft: license.expiresAt ? String(Math.floor((endOf(license) - now) / DAY)) : undefined,
    expiryDay: license.expiresAt ? day(license.expiresAt) : undefined,
    standing: standingOf(license, renews, now),
    key,
    link: publicUrl && (yield* putLink(number, publicUrl)),
    file: file && FILE_NAME,
    vendor: vendor.name,
    buyUrl: yield* buyUrlOf(config, license),
    billingUrl: renews ? vendor.billingUrl : undefined,
  };
  const { subject, text } = { ...DEFAULT_TEMPLATES[kind], ...mail.templates?.[kind] };
  return {
    id,
    queuedAt,
    identity: identityOf(row, entry, key, to),
    to,
    subject: lineText(lineOf(subject, values)),
    paragraphs: paragraphsOf(text, values),
    vendor,
    file,
  };
}

function isOutdated({ kind, occasion }: MailRow, { revoked, license }: StoredEntry, now: number): boolean {
  if (kind !== 'reminder') return revoked !== null;
  return revoked !== null || !license.email || endOf(license) < now || !occasion?.startsWith(`${endOf(license)} `);
}

/** Claims the row and gives its letter, or closes a row that cannot be sent. */
export function* takeLetter(row: MailRow, settings: LetterSettings): Steps<Letter | undefined> {
  const entry = yield* entryOf(row.number);
  const { email } = entry.license;
  if (isOutdated(row, entry, yield* clock())) yield* closeMail(row.id, 'dropped');
  else if (!isAddress(email))
    yield* closeMail(row.id, 'failed', "The license's email is not an address that mail can go to.");
  else {
    yield* claimMail(row.id, email, CLAIM);
    return yield* write(row, entry, email, settings);
  }
  return undefined;
}
