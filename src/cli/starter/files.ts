// The settings that `init` writes.
import { randomBytes } from 'node:crypto';
import { isAddress } from '../../desk/mail/address.js';
import type { GivenConfig } from '../../issuer/config/types.js';
import { ENV_MARK } from '../env-file.js';
import type { Answers } from './questions.js';
import { ID_TO_REPLACE, secretVariable } from './shops.js';

export function newSecret(): string {
  return randomBytes(32).toString('hex');
}

export function firstConfig({ product, vendor, support, shop }: Answers): GivenConfig {
  return {
    vendor: { name: vendor, support },
    plans: {
      pro: { product, days: 365, seats: 3, checkInDays: 30, ...(shop && { [shop]: [ID_TO_REPLACE] }) },
      trial: { product, edition: 'Trial', days: 14, trial: true },
    },
    mail: { from: isAddress(support) ? `${JSON.stringify(vendor)} <${support}>` : undefined, remindDays: [30, 7] },
  };
}

export function firstVariables({ shop, publicUrl = '' }: Answers, passphrase: string | undefined): string {
  const setting = (comment: string, name: string, value: string = ''): string => `# ${comment}\n${name}=${value}\n`;
  return [
    `${ENV_MARK} for as long as it has this line. Keep it private.\n`,
    passphrase && setting('Unlocks keys/private.pem. Keep a copy off this machine.', 'LICSIGN_PASSPHRASE', passphrase),
    setting('Signs you in at /admin.', 'LICSIGN_ADMIN_TOKEN', newSecret()),
    setting('Where customers reach the service, such as https://licenses.example.com', 'LICSIGN_PUBLIC_URL', publicUrl),
    setting('Your mail server, such as smtps://user:password@smtp.example.com', 'LICSIGN_SMTP_URL'),
    shop && setting("The webhook's signing secret.", secretVariable(shop)),
    shop === 'stripe' &&
      setting('For one-time payments: a restricted key that may read Checkout Sessions.', 'LICSIGN_STRIPE_KEY'),
    setting('The folder to which the service writes backups.', 'LICSIGN_BACKUP_TO', 'backups'),
  ]
    .filter(Boolean)
    .join('\n');
}
