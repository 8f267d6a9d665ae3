import { existsSync, mkdirSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { errorCode, fail, quote } from '../../format/errors.js';
import { formatDay } from '../../format/terms/dates.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import type { Input } from '../../format/text.js';
import type { VerifyOptions } from '../options.js';
import type { VerifyResult } from '../result.js';
import { createVerifier } from '../verify.js';
import { readClock, saveRecord } from './clock.js';
import { readCapped, writeAtomically } from './files.js';
import { requireProduct } from './fingerprint.js';
import { configFiles } from './locations.js';
import { verifyOnThisMachine } from './this-machine.js';

export interface CheckOptions extends VerifyOptions {
  product: string;
  /** The license file to try first. */
  path?: string | undefined;
  /** The name of an environment variable that holds a path or the license's text. */
  env?: string | undefined;
  /** Where to record the latest time seen, to notice a clock that is set back. */
  stateFile?: string | undefined;
}

/** `source` is the file or variable that the license was read from or stored in. */
export type CheckResult = VerifyResult & { source?: string };

/** A file, or with `text` an environment variable. */
interface Place {
  name: string;
  text?: string;
  /** Named by the app or the user, so what it holds decides. */
  chosen?: boolean;
}

function placeInVariable(env: string): Place {
  const value = process.env[env]?.trim() ?? '';
  const path = value.replace(/^"(.*)"$/, '$1');
  if (/<|-BEGIN/.test(value)) return { name: `$${env}`, text: value, chosen: true };
  if (isAbsolute(path) || existsSync(path)) return { name: resolve(path), chosen: true };
  return { name: `$${env} (${value ? `${quote(value)} is neither a license nor a file` : 'not set'})`, text: '' };
}

function places({ product, path, env }: CheckOptions): Place[] {
  requireProduct(product);
  return [
    ...(path ? [{ name: resolve(path), chosen: true }] : []),
    ...(env ? [placeInVariable(env)] : []),
    ...configFiles(product).map((name) => ({ name })),
  ];
}

/** What a place holds, or else why it holds nothing. */
function contentsOf({ name, text }: Place): { input?: Input; note: string } {
  try {
    const input = text ?? readCapped(name, MAX_LICENSE_BYTES);
    return input.length ? { input, note: name } : { note: text === undefined ? `${name} (empty)` : name };
  } catch (error) {
    return { note: errorCode(error) === 'ENOENT' ? name : `${name} (unreadable: ${errorCode(error)})` };
  }
}

/** The verdict with the clock checked, and a step that records this run. */
async function assess(input: Input, options: CheckOptions): Promise<[VerifyResult, () => void]> {
  const result = await verifyOnThisMachine(createVerifier(options), input, options);
  const { stateFile } = options;
  if (options.now !== undefined || !result.license?.expiresAt || result.status === 'wrong-product') {
    return [result, () => undefined];
  }
  const now = Date.now();
  const { behind, record } = readClock(result.license, result.valid, now, stateFile);
  const remember = (): void => (stateFile === undefined ? undefined : saveRecord(stateFile, record));
  if (behind === undefined || !(result.valid || result.status === 'not-yet-valid')) return [result, remember];
  const message =
    `This machine's clock says ${formatDay(now)}, but it has already been ${formatDay(behind)}. ` +
    'Set the clock right. If it is right, ask the vendor for a newly issued license.';
  return [{ ...result, valid: false, status: 'clock-rollback', message }, remember];
}

/**
 * Finds the license and checks it. A license at `path`, or else in `env`, decides. Failing those, a valid
 * one in the user's or the system's config folder will do. Rejects only for the app's own mistakes.
 */
export async function checkLicense(options: CheckOptions): Promise<CheckResult> {
  const looked: string[] = [];
  let refusal: CheckResult | undefined;
  for (const place of places(options)) {
    const { input, note } = contentsOf(place);
    looked.push(note);
    if (input === undefined) continue;
    const [result, remember] = await assess(input, options);
    remember();
    if (result.valid) return { ...result, source: place.name };
    refusal ??= { ...result, message: `${result.message} It was read from ${place.name}`, source: place.name };
    if (place.chosen) break;
  }
  if (refusal) return refusal;
  // A bad key shows now, not on the first paying customer's machine.
  await createVerifier(options).verify('');
  return {
    valid: false,
    status: 'not-found',
    message: `No license was found. Get one from the vendor and put it in one of: ${looked.join(', ')}`,
  };
}

/**
 * Checks a license that the user pasted or picked and, only if it is valid, stores it in the first of
 * `checkLicense`'s files that can be written. Rejects with `write-failed` if it would not be found again.
 */
export async function installLicense(input: Input, options: CheckOptions): Promise<CheckResult> {
  const candidates = places(options);
  const [result, remember] = await assess(input, options);
  if (!result.valid) return result;
  const contents = typeof input === 'string' || ArrayBuffer.isView(input) ? input : new Uint8Array(input);
  const obstacles: string[] = [];
  for (const place of candidates) {
    const { name, text, chosen } = place;
    try {
      if (text === undefined) {
        mkdirSync(dirname(name), { recursive: true });
        writeAtomically(name, contents, { replace: true });
        remember();
        return { ...result, source: name };
      }
    } catch (error) {
      obstacles.push(`${name} cannot be written (${errorCode(error)})`);
    }
    if (chosen && contentsOf(place).input) {
      obstacles.push(`the license in ${name} would hide it`);
      break;
    }
  }
  fail('write-failed', `The license is valid, but was not stored: ${obstacles.join('; ')}. Put it there yourself.`);
}
