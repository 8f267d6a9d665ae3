import type { MailKind } from '../ledger/outbox.js';
import type { Terms } from '../terms/types.js';

/** What one purchase or trial gives. */
export interface SalesPlan extends Omit<Terms, 'number' | 'licensee' | 'email' | 'machine' | 'users' | 'start'> {
  product: string;
  /** Any machine may take it once, through the service. */
  trial?: boolean;
  /** In a shop, it adds its seats and features to the plan of the same product that it is bought with. */
  addOn?: boolean;
  /** Where a customer buys or renews it. */
  buyUrl?: string;
  /** The ids that this plan has in each shop. */
  stripe?: string[];
  paddle?: string[];
  polar?: string[];
  lemonsqueezy?: string[];
}

export interface Limits {
  /** These three count per client address. */
  requestsPerMinute: number;
  wrongKeysPerMinute: number;
  trialsPerDay: number;
  /** The seats that a customer may free on one node-locked license in 30 days. */
  movesPerMonth: number;
}

export type { MailKind };

export interface MailTemplate {
  subject: string;
  text: string;
}

export interface ShopSettings {
  /** Lets a shop's test-mode events issue licenses. */
  allowTestEvents?: boolean;
  /** How many days into an unpaid period a license runs while the shop is still collecting. The default is 30. */
  collectDays?: number;
}

export interface MailSettings {
  from?: string;
  /** How many days before an expiry to remind. Without it, nobody is reminded. */
  remindDays?: number[];
  /** The vendor's own wording. */
  templates?: Partial<Record<MailKind, Partial<MailTemplate>>>;
}

/** Who customers see on pages, in mail and in refusals. */
export interface Vendor {
  name?: string;
  /** An email address or a web address. */
  support?: string;
  /** A picture's path, from the configuration's folder, or a base64 `data:` URL. Once checked, it is such a URL. */
  logo?: string;
  /** `#rgb` or `#rrggbb`. */
  color?: string;
  /** Where a subscriber changes a card or cancels. */
  billingUrl?: string;
}

export interface Config {
  vendor: Vendor;
  plans: Record<string, SalesPlan>;
  mail: MailSettings;
  shops: ShopSettings;
  limits: Limits;
}

/** As the file has it. */
export interface GivenConfig {
  vendor?: Vendor;
  plans?: Record<string, SalesPlan>;
  mail?: MailSettings;
  shops?: ShopSettings;
  limits?: Partial<Limits>;
}
