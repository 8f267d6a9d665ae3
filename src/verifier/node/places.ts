// Where licenses are looked for, and what is found there.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, parse, resolve } from 'node:path';
import { errorCode, quote } from '../../format/errors.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { filesIn, isFile, readCapped } from './files.js';
import { requireProduct } from './fingerprint.js';
import { configFiles } from './locations.js';
import type { CheckOptions } from './options.js';
import { toPath } from './paths.js';

/** A file, or with `text` an environment variable. */
export interface Place {
  name: string;
  text?: string;
  /** Named by the app or the user, so what it holds decides. */
  chosen?: boolean;
}

export interface Contents {
  input: string | Uint8Array | undefined;
  /** The place's name, with why it holds nothing where that is not plain. */
  note: string;
}

/** A variable may hold the text form without its header lines, which is longer than any path in use. */
const LONGEST_PATH = 300;

/** The user sets the variable, so a bad URL in it is no mistake of the app's. */
function placeAtUrl(url: string, env: string): Place {
  try {
    return { name: toPath(url, env), chosen: true };
  } catch {
    return { name: `$${env} (${quote(url)} names no file)`, text: '' };
  }
}

function placeInVariable(env: string): Place {
  const value = process.env[env]?.trim() ?? '';
  const path = value.replace(/^"(.*)"$/, '$1');
  if (/^file:\/\//i.test(path)) return placeAtUrl(path, env);
  const isText = /<|BEGIN\W+LICENSE|-BEGIN/.test(value) || (value.length > LONGEST_PATH && !existsSync(path));
  if (isText) return { name: `$${env}`, text: value, chosen: true };
  if (isAbsolute(path) || existsSync(path)) return { name: resolve(path), chosen: true };
  return { name: `$${env} (${value ? `${quote(value)} is neither a license nor a file` : 'not set'})`, text: '' };
}

export function placesOf(options: CheckOptions): Place[] {
  requireProduct(options?.product);
  const { product, path, env } = options;
  return [
    ...(path ? [{ name: resolve(toPath(path, 'path')), chosen: true }] : []),
    ...(env ? [placeInVariable(env)] : []),
    ...configFiles(product).map((name) => ({ name })),
  ];
}

export function contentsOf({ name, text }: Place): Contents {
  if (text !== undefined) return { input: text || undefined, note: name };
  try {
    // Most places hold nothing, and an error is slow to make.
    if (!statSync(name, { throwIfNoEntry: false })) return { input: undefined, note: name };
    const input = readCapped(name, MAX_LICENSE_BYTES);
    return input.length > 0 ? { input, note: name } : { input: undefined, note: `${name} (empty)` };
  } catch (error) {
    return { input: undefined, note: `${name} (unreadable: ${errorCode(error)})` };
  }
}

/** As Windows, browsers and people misname `license.xml`: `license.xml.txt`, `license (1).xml`, `Licence.txt`. */
function isNearMiss(path: string, expected: string): boolean {
  const spelled = (name: string): string => name.toLowerCase().replace('licence', 'license');
  const { name: stem, ext } = parse(spelled(basename(expected)));
  const name = spelled(basename(path));
  if (path === expected || !name.includes(stem) || !isFile(path)) return false;
  if (ext !== '' && name.includes(ext)) return true;
  const text = Buffer.from(contentsOf({ name: path }).input ?? '').toString();
  // A ledger or an archive holds licenses too, among bytes that no text has.
  return /<\/lic>|BEGIN LICENSE/.test(text) && !text.includes('\0');
}

/** A sentence about files that were probably meant to be found, or "". */
export function misnamedHint(places: Place[]): string {
  for (const { name, text } of places) {
    const misses = text === undefined ? filesIn(dirname(name)).filter((path) => isNearMiss(path, name)) : [];
    if (misses.length > 0) {
      return `Not read: ${misses
        .slice(0, 3)
        .map((path) => quote(basename(path)))
        .join(', ')} in ${dirname(name)}. To use such a file, rename it to ${basename(name)}.`;
    }
  }
  return '';
}
