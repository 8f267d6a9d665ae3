// The mail settings, and the wording that stands unless a vendor replaces it.
import { isCount, refuseSetting, section } from './settings.js';
import type { MailKind, MailSettings, MailTemplate } from './types.js';

export const PLACEHOLDERS = ['product', 'licensee', 'number', 'expiry', 'daysLeft', 'key', 'link', 'file'] as const;

export const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g;

const ACTIVATION = 'Enter this activation key in the app:\n{{key}}';
const ATTACHMENT = 'The license file is attached, as {{file}}.';
const PAGE = 'See your license and its machines here. The link works for 7 days:\n{{link}}';
const TERMS = 'License number: {{number}}\nExpires: {{expiry}}';

/** A paragraph whose placeholder has no value is left out. */
export const DEFAULT_TEMPLATES: Record<MailKind, MailTemplate> = {
  license: {
    subject: 'Your {{product}} license',
    text: ['Hello {{licensee}},', 'Here is your license for {{product}}.', ACTIVATION, ATTACHMENT, TERMS, PAGE].join(
      '\n\n',
    ),
  },
  renewal: {
    subject: 'Your {{product}} license was renewed',
    text: ['Hello {{licensee}},', 'Your license for {{product}} was renewed.', ATTACHMENT, TERMS, PAGE].join('\n\n'),
  },
  reminder: {
    subject: 'Your {{product}} license expires on {{expiry}}',
    text: [
      'Hello {{licensee}},',
      'Your license for {{product}} expires soon. Renew it to go on using the app.',
      TERMS,
      PAGE,
    ].join('\n\n'),
  },
  link: {
    subject: 'The link to your {{product}} license',
    text: [
      'Someone asked for the link to your {{product}} license {{number}}. If that was not you, there is nothing to do.',
      PAGE,
    ].join('\n\n'),
  },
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
