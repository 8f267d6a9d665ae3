import type { KeyObject } from 'node:crypto';
import { fail, LicsignError } from '../../format/errors.js';
import { plainCopy } from '../../format/plain-copy.js';
import { readLicense } from '../../format/terms/license.js';
import type { License } from '../../format/terms/license.js';
import type { Input } from '../../format/text.js';
import { canonicalize } from '../../format/xml/canonical.js';
import type { KeyInput } from '../keys/types.js';
import { storeOf } from '../ledger/store.js';
import type { IssueOptions } from '../lifecycle/issue.js';
import { isSignedAs } from '../lifecycle/versions.js';
import { causeOf } from '../messages/rewording.js';
import { licElement } from '../signing/lic-element.js';
import { identify, present } from '../signing/seal.js';
import type { SignedLicense } from '../signing/seal.js';
import { looksLikeList } from '../signing/unverified.js';
import { warnIfExpired } from '../terms/wording.js';
import { authenticateForeign, readLicenseText, WHICH_KEY } from './authenticate.js';
import type { Authentic } from './authenticate.js';
import { importDraft } from './import-foreign.js';
import { signedAnew, takeBack } from './import-own.js';
import type { ImportedLicense } from './import-own.js';
import { mapTerms, warnIfKept } from './map-terms.js';
import type { MapOptions } from './map-terms.js';
import { readOldKey } from './old-key.js';
import { readOwnFile } from './own-file.js';

export interface PreviewOptions extends MapOptions {
  /** The public key that the old license was signed for. */
  oldKey: KeyInput;
}

export interface ImportOptions extends PreviewOptions, IssueOptions {}

export interface ImportSettings extends MapOptions, IssueOptions {
  /** The public key that the old license was signed for. By default the signer's. */
  oldKey?: KeyInput | undefined;
}

/** @internal A license whose signature holds. */
export interface OldLicense {
  authentic: Authentic;
  /** The file itself, if licsign signed it and the options change none of its terms. */
  own: SignedLicense | undefined;
}

async function authenticateLicense(input: Input, key: KeyObject, options: MapOptions): Promise<OldLicense> {
  const text = readLicenseText(input);
  if (looksLikeList(text)) fail('unsupported', 'This is a revocation list, not a license. Use importRevocations.');
  const authentic = await authenticateForeign(text, key, options);
  const own = authentic.scheme === 'licsign' ? await readOwnFile(text, key) : undefined;
  if (own?.license.licenseExpiry) {
    fail(
      'unsupported',
      'This is a lease, which lacks some of the terms. Import the license itself, or issue it again with the same number and terms. The app takes its seat again when it checks in.',
    );
  }
  const addsProduct = options.product !== undefined && own?.license.product === undefined;
  return { authentic, own: addsProduct || Object.keys(options.map ?? {}).length ? undefined : own };
}

/** @internal Throws `not-authentic` for a file that does not verify. */
export async function readOldLicense(input: Input, key: KeyObject, options: MapOptions): Promise<OldLicense> {
  const old = await authenticateLicense(input, key, options).catch((error: unknown) => {
    if (!(error instanceof LicsignError)) throw error;
    if (error.code === 'unknown-key')
      fail('not-authentic', `This license names another key than the one it was checked with. ${WHICH_KEY}`);
    fail(
      'not-authentic',
      error.cause ? `It cannot be checked: ${causeOf(error)}. Get the original file again.` : error.message,
    );
  });
  const bits = key.asymmetricKeyDetails?.modulusLength ?? Infinity;
  if (bits < 2048)
    options.onWarning?.(`The old key has only ${bits} bits. Import only files that you know you issued.`);
  return old;
}

/** @internal */
export function termsOfOld({ authentic }: OldLicense, options: MapOptions): License {
  const element = licElement(mapTerms(authentic, options));
  return readLicense({ element, xml: canonicalize(element) });
}

/** The terms that `importLicense` would sign. Throws `not-authentic` for a file that does not verify. */
export async function previewImport(input: Input, given: PreviewOptions): Promise<License> {
  const options = plainCopyOf(given);
  return termsOfOld(await readOldLicense(input, readOldKey(options.oldKey), options), options);
}

async function issueOld({ authentic, own }: OldLicense, options: ImportSettings): Promise<ImportedLicense> {
  const store = options.ledger && storeOf(options.ledger);
  let signed = own;
  if (own && !isSignedAs(own, options)) signed = store && (await signedAnew(own, store, options));
  if (!signed) return importDraft(mapTerms(authentic, options), store, options);
  warnIfKept(signed.license, options);
  return store ? takeBack(signed, store, options) : { ...signed, created: true };
}

/** @internal */
export async function importOld(old: OldLicense, options: ImportSettings): Promise<ImportedLicense> {
  const imported = await issueOld(old, options);
  warnIfExpired(imported.license, options);
  return present(imported, options);
}

function plainCopyOf<Options extends MapOptions>(given: Options): Options {
  const options = plainCopy(given);
  return { ...options, map: options.map && plainCopy(options.map) };
}

/**
 * Checks another tool's license against its old key and issues it as ours. A file that licsign signed with the
 * signer's key goes back into the ledger as it is. Throws `not-authentic` for a file that does not verify.
 */
export async function importLicense(input: Input, given: ImportSettings): Promise<ImportedLicense> {
  const options = plainCopyOf(given);
  const key = readOldKey(options.oldKey ?? identify(options).publicKey);
  return importOld(await readOldLicense(input, key, options), options);
}
