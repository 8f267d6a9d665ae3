// Who the vendor is, for pages, mail and the service's refusals.
import { resolve } from 'node:path';
import { fail, LicsignError } from '../../format/errors.js';
import { readStart } from '../files/disk.js';
import { isWebAddress, refuseSetting, section, WEB_ADDRESS } from './settings.js';
import type { Vendor } from './types.js';

/** It travels inside every page and mail. */
const MOST_LOGO_KIB = 200;

/** Each type, by how its bytes start when read as Latin-1. */
const IMAGE_TYPES = {
  'image/png': /^\x89PNG\r\n/,
  'image/jpeg': /^\xff\xd8\xff/,
  'image/gif': /^GIF8[79]a/,
  'image/webp': /^RIFF[^]{4}WEBP/,
  'image/svg+xml': /^(\xef\xbb\xbf)?\s*(<[?!][^]*)?<svg[\s>]/,
};

const LOGO = "a file's path or a base64 data: URL. Pages and mail load nothing from other sites";
const MAILBOX = /^[^\s\p{C}@:<>,]+@[^\s\p{C}@:<>,]+$/u;

function logoBytes(logo: string, folder: string): Buffer {
  const base64 = /^data:[^,]*;base64,([\w\s+/=-]+)$/.exec(logo)?.[1];
  if (base64 !== undefined) return Buffer.from(base64, 'base64');
  if (/^(data|https?):/i.test(logo)) refuseSetting('vendor.logo', LOGO);
  try {
    return Buffer.from(readStart(resolve(folder, logo), MOST_LOGO_KIB * 1024));
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    fail('bad-config', `vendor.logo: ${error.message}`);
  }
}

function logoUrl(logo: unknown, folder: string): string {
  if (typeof logo !== 'string' || logo.trim() === '') refuseSetting('vendor.logo', LOGO);
  const bytes = logoBytes(logo, folder);
  if (bytes.length > MOST_LOGO_KIB * 1024)
    refuseSetting('vendor.logo', `at most ${MOST_LOGO_KIB} KiB. A height of 96 pixels is enough`);
  const [type] =
    Object.entries(IMAGE_TYPES).find(([, start]) => start.test(bytes.toString('latin1'))) ??
    refuseSetting('vendor.logo', 'a PNG, JPEG, GIF, WebP or SVG picture');
  return `data:${type};base64,${bytes.toString('base64')}`;
}

/** A logo's path counts from `folder`. What this gives holds the logo itself, and passes the check again. */
export function checkVendor(given: unknown, folder: string): Vendor {
  const { name, support, logo, color, billingUrl } = section('vendor', given, [
    'name',
    'support',
    'logo',
    'color',
    'billingUrl',
  ]);
  if (name !== undefined && !(typeof name === 'string' && name.trim() && /^[^\p{Cc}\p{Zl}\p{Zp}]{1,80}$/u.test(name)))
    refuseSetting('vendor.name', 'one line of at most 80 characters');
  const isMailbox = typeof support === 'string' && support.length <= 254 && MAILBOX.test(support);
  if (support !== undefined && !isMailbox && !isWebAddress(support))
    refuseSetting('vendor.support', `an email address, or ${WEB_ADDRESS}`);
  if (color !== undefined && !(typeof color === 'string' && /^#([\da-f]{3}){1,2}$/i.test(color)))
    refuseSetting('vendor.color', 'a colour such as "#0b5cad"');
  if (billingUrl !== undefined && !isWebAddress(billingUrl)) refuseSetting('vendor.billingUrl', WEB_ADDRESS);
  return { ...(given as Vendor), ...(logo !== undefined && { logo: logoUrl(logo, folder) }) };
}

/** Where a link to the vendor's support leads. */
export function supportUrl({ support }: Vendor): string | undefined {
  if (support === undefined || isWebAddress(support)) return support;
  return `mailto:${support.split('@').map(encodeURIComponent).join('@')}`;
}

/** Whether customers can be told whom to ask. */
export function isKnown({ name, support }: Vendor): boolean {
  return name !== undefined || support !== undefined;
}

/** Stands in for a vendor who gave no name. */
export const THE_VENDOR = 'the vendor';

/** To follow "ask" or "contact": "Example Software at help@example.com", or as much of that as is known. */
export function vendorContact({ name = THE_VENDOR, support }: Vendor): string {
  return support === undefined ? name : `${name} at ${support}`;
}
