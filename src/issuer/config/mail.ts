// The mail settings, and the wording that stands unless a vendor replaces it.
import { isCount, refuseSetting, section } from './settings.js';
import type { MailKind, MailSettings, MailTemplate } from './types.js';

export const PLACEHOLDERS = [
  'product',
  'licensee',
  'number',
  'expiry',
  'expiryDay',
  'daysLeft',
  'standing',
  'key',
  'link',
  'file',
  'vendor',
  'buyUrl',
  'billingUrl',
] as const;

export type Placeholder = (typeof PLACEHOLDERS)[number];

export const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g;

const HELLO = 'Hello {{licensee}},';
const STANDING = 'License {{number}} {{standing}}.';
const ATTACHMENT = 'The license file is attached, as {{file}}.';
const PAGE = 'See your key and manage your license here. The link works for 7 days:\n{{link}}';
const BILLING = 'Change how you pay, or cancel:\n{{billingUrl}}';

function template(subject: string, ...paragraphs: string[]): MailTemplate {
  return { subject, text: paragraphs.join('\n\n') };
}

/** A paragraph whose placeholder has no value is left out. */
export const DEFAULT_TEMPLATES: Record<MailKind, MailTemplate> = {
  license: template(
    'Your {{product}} license',
    HELLO,
    'Here is your license for {{product}}. Enter this activation key in the app:\n{{key}}',
    ATTACHMENT,
    STANDING,
    PAGE,
    BILLING,
  ),
  renewal: template(
    'Your {{product}} license was renewed',
    HELLO,
    `${STANDING} Your key stays the same.`,
    `${ATTACHMENT} If you gave the app a file before, give it this one.`,
    PAGE,
    BILLING,
  ),
  reminder: template(
    'Your {{product}} license expires on {{expiryDay}}',
    HELLO,
    `${STANDING} Renew it to go on using {{product}}.`,
    'A new license starts on the day you buy it, and has a new key to enter in the app. If you have one already, just enter its key.\n{{buyUrl}}',
    PAGE,
  ),
  link: template(
    'The link to your {{product}} license',
    'Someone asked for the link to your {{product}} license {{number}}. If that was not you, there is nothing to do.',
    PAGE,
  ),
};

function checkTemplates(templates: unknown): void {
  for (const [kind, template] of Object.entries(section('mail.templates', templates, Object.keys(DEFAULT_TEMPLATES)))) {
    for (const [part, text] of Object.entries(section(`mail.templates.${kind}`, template, ['subject', 'text']))) {
      const where = `mail.templates.${kind}.${part}`;
      if (typeof text !== 'string' || text.trim() === '') refuseSetting(where, 'text');
      section(
        where,
        Object.fromEntries([...text.matchAll(PLACEHOLDER)].map(([, name = '']) => [name, ''])),
        PLACEHOLDERS,
      );
    }
  }
}

export function checkMail(given: unknown): MailSettings {
  const { from, remindDays = [], templates = {} } = section('mail', given, ['from', 'remindDays', 'templates']);
  if (from !== undefined && !(typeof from === 'string' && /^[^\r\n]+@[^\r\n]+$/.test(from)))
    refuseSetting('mail.from', 'an email address');
  if (!Array.isArray(remindDays) || !remindDays.every(isCount))
    refuseSetting('mail.remindDays', 'a list of whole numbers');
  checkTemplates(templates);
  return given as MailSettings;
}
