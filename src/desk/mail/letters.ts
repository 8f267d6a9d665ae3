// A row of the outbox -> the letter to send.
import { createHash } from 'node:crypto';
import { DAY, formatDay } from '../../format/terms/dates.js';
import { endOf } from '../../format/terms/period.js';
import { needsActivation } from '../../format/terms/seats.js';
import { DEFAULT_TEMPLATES, PLACEHOLDER, PLACEHOLDERS } from '../../issuer/config/mail.js';
import type { MailSettings } from '../../issuer/config/types.js';
import { ensureKey } from '../../issuer/ledger/activation-keys.js';
import { entryOf } from '../../issuer/ledger/entries.js';
import type { StoredEntry } from '../../issuer/ledger/entries.js';
import { putLink } from '../../issuer/ledger/links.js';
import { claimMail, closeMail } from '../../issuer/ledger/outbox.js';
import type { MailRow } from '../../issuer/ledger/outbox.js';
import { clock } from '../../issuer/ledger/steps.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { isAddress } from './address.js';
import { CLAIM } from './delivery.js';

export interface Letter extends Pick<MailRow, 'id' | 'queuedAt'> {
  /** For the Message-ID: the same on each attempt, and shared with no other mail anywhere. */
  identity: string;
  to: string;
  subject: string;
  text: string;
  /** The license file, where no activation is needed. */
  file: string | undefined;
}

export interface LetterSettings {
  mail: MailSettings;
  /** Without it, letters have no link. */
  publicUrl: string | undefined;
}

/** The name that apps look for. */
export const FILE_NAME = 'license.xml';

type Values = Record<(typeof PLACEHOLDERS)[number], string | undefined>;

/** A customer's text stays on its line, and is never read for placeholders itself. */
function fill(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (_, name: keyof Values) =>
    (values[name] ?? '').replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' '),
  );
}

function isComplete(paragraph: string, values: Values): boolean {
  return [...paragraph.matchAll(PLACEHOLDER)].every(([, name]) => values[name as keyof Values]);
}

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

function* write(row: MailRow, entry: StoredEntry, to: string, { mail, publicUrl }: LetterSettings): Steps<Letter> {
  const { id, kind, queuedAt } = row;
  const { license } = entry;
  const { number } = license;
  const key = yield* ensureKey(number);
  const file = (kind === 'license' || kind === 'renewal') && !needsActivation(license) ? entry.text : undefined;
  const values: Values = {
    product: license.product ?? 'software',
    licensee: license.licensee,
    number,
    expiry: license.expiresAt ? formatDay(endOf(license)) : 'never',
    daysLeft: license.expiresAt ? String(Math.floor((endOf(license) - (yield* clock())) / DAY)) : undefined,
    key,
    link: publicUrl && (yield* putLink(number, publicUrl)),
    file: file && FILE_NAME,
  };
  const { subject, text } = { ...DEFAULT_TEMPLATES[kind], ...mail.templates?.[kind] };
  const paragraphs = text.split(/\r?\n\r?\n/).filter((paragraph) => isComplete(paragraph, values));
  return {
    id,
    queuedAt,
    identity: identityOf(row, entry, key, to),
    to,
    subject: fill(subject, values),
    text: `${fill(paragraphs.join('\n\n'), values)}\n`,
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
