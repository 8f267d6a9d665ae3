import { dirname, resolve } from 'node:path';
import { fail, LicsignError, quote } from '../../format/errors.js';
import { MAX_LICENSE_BYTES, MAX_LIST_BYTES, MIB } from '../../format/text.js';
import { verifyLicense } from '../../verifier/index.js';
import type { Status, VerifyOptions } from '../../verifier/index.js';
import { toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { decodeInput } from '../files/decode.js';
import { readStart, readWhole } from '../files/disk.js';
import { describe, readPublicKey } from '../keys/public-key.js';
import { naming } from '../messages/rewording.js';

/** Paths are relative to the manifest. */
export interface ManifestCase {
  file: string;
  key: string | string[];
  /** The verifier's options, with `revocations` as a path. */
  options?: Omit<VerifyOptions, 'publicKey' | 'revocations'> & { revocations?: string };
  expected: Status;
}

export interface CaseResult {
  file: string;
  expected: string;
  status: Status;
  message: string;
  passed: boolean;
}

const OPTIONS = ['now', 'product', 'version', 'buildDate', 'machine', 'revocations', 'dateOrder', 'allowWeakKey'];

function refuse(cause: string): never {
  fail('bad-manifest', `${cause}. A manifest is {"version": 1, "cases": [{"file", "key", "options", "expected"}]}.`);
}

function readCases(path: string): ManifestCase[] {
  let manifest: { version?: unknown; cases?: unknown } | null;
  try {
    manifest = JSON.parse(decodeInput(readWhole(path, 16 * MIB))) as typeof manifest;
  } catch (error) {
    if (error instanceof LicsignError) throw error;
    refuse(`${path} is not JSON (${(error as Error).message})`);
  }
  if (manifest?.version !== 1) refuse(`${path} does not have version 1`);
  if (!Array.isArray(manifest.cases) || !manifest.cases.length) refuse(`${path} has no cases`);
  return (manifest.cases as (ManifestCase | null)[]).map((entry, index) => {
    const where = `Case ${index + 1} of ${path}`;
    const texts = [entry?.file, entry?.expected, ...[entry?.key].flat(), entry?.options?.revocations ?? ''];
    if (!entry || texts.some((text) => typeof text !== 'string'))
      refuse(`${where} lacks its file, key or expected status`);
    const unknown = Object.keys(entry.options ?? {}).find((name) => !OPTIONS.includes(name));
    return unknown === undefined ? entry : refuse(`${where} has the unknown option ${quote(unknown)}`);
  });
}

/** Verifies each case with its own options alone, so the results are the same on every machine. */
export async function checkManifest(manifest: PathOrUrl): Promise<CaseResult[]> {
  const path = toPath(manifest, 'The manifest');
  const beside = (name: string): string => resolve(dirname(path), name);
  const results: CaseResult[] = [];
  for (const { file, key, options = {}, expected } of readCases(path)) {
    const { status, message } = await naming(`${path}, case ${results.length + 1}`, () =>
      verifyLicense(readStart(beside(file), MAX_LICENSE_BYTES), {
        ...options,
        publicKey: [key].flat().map((name) => describe(readPublicKey(readWhole(beside(name), MIB))).publicKey),
        revocations: options.revocations && readWhole(beside(options.revocations), MAX_LIST_BYTES),
      }),
    );
    results.push({ file, expected, status, message, passed: status === expected });
  }
  return results;
}
