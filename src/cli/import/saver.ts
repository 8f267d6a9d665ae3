import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import { writeFile } from '../../issuer/files/disk.js';
import { fileNamer, hashedFileName } from '../../issuer/files/names.js';
import { earlierLicense } from '../../issuer/signing/earlier-file.js';
import type { SignedLicense, SigningOptions } from '../../issuer/signing/seal.js';
import { differences, wordingOf } from '../../issuer/terms/wording.js';

/**
 * Old licenses may share a number. A second one with other terms gets its own file. With `force` it replaces
 * the file of an earlier run as a correction, unless that one ends later.
 */
export function saver(
  out: string,
  force: boolean | undefined,
  options: SigningOptions,
): (signed: SignedLicense) => Promise<string> {
  const nameFor = fileNamer();
  const taken = new Set<string>();
  return async ({ text, license, format }) => {
    const wording = wordingOf(license);
    delete wording.scalars.issued;
    const isSame = (other: License): boolean =>
      differences(wording, wordingOf(other)).every((name) => name === 'issued');
    const heldAt = async (path: string): Promise<License | undefined> =>
      existsSync(path) ? earlierLicense(path, { ...options, format }) : undefined;
    let path = join(out, nameFor(license.number));
    let held = await heldAt(path);
    if (held && !isSame(held) && (!force || taken.has(path) || endOf(held) > endOf(license))) {
      path = join(out, hashedFileName(license.number, JSON.stringify(wording)));
      held = await heldAt(path);
    }
    if (!held || !isSame(held)) writeFile(path, text, { replace: force });
    taken.add(path);
    return path;
  };
}
