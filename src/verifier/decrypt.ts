// Opens what `licsign encrypt` writes: XML Encryption 1.1 with AES-256-GCM and a PBKDF2 key.
import { fromBinary, subtle } from '#platform';
import { decodeBase64 } from '../format/base64.js';
import { joinBytes } from '../format/bytes.js';
import type { Bytes } from '../format/bytes.js';
import {
  AES_256_GCM,
  HMAC_SHA256,
  IV_BYTES,
  MAX_ENCRYPTED_BYTES,
  PBKDF2,
  XMLENC,
  XMLENC11,
} from '../format/encrypted-file.js';
import { damaged, fail, quote, unsupported } from '../format/errors.js';
import { readPasted } from '../format/pasted.js';
import { deriveKey, MAX_ITERATIONS } from '../format/pbkdf2.js';
import { MAX_LICENSE_BYTES, MIB, readText } from '../format/text.js';
import type { Input } from '../format/text.js';
import { parseXml } from '../format/xml/parse.js';
import { attribute, textOf } from '../format/xml/tree.js';
import type { XmlElement } from '../format/xml/tree.js';

/** The ciphertext may be 64 MiB, so it is taken out before the rest is parsed. */
function liftCiphertext(text: string): { frame: string; ciphertext: string } {
  if (text.length <= MAX_LICENSE_BYTES) return { frame: text, ciphertext: '' };
  const found = /<(?:\w{1,32}:)?CipherValue>([^<]*)/.exec(text);
  const ciphertext = found?.[1] ?? '';
  if (!found || text.length - ciphertext.length > MAX_LICENSE_BYTES) damaged('it has too much markup', 'too-large');
  const end = found.index + found[0].length;
  return { frame: text.slice(0, end - ciphertext.length) + text.slice(end), ciphertext };
}

/** Decodes a piece at a time, to keep the heap small. Undefined unless the text is exactly some bytes' base64. */
function strictBase64(text: string): Bytes | undefined {
  const parts: Bytes[] = [];
  let carried = '';
  for (let at = 0; at < text.length; at += MIB) {
    const digits = carried + text.slice(at, at + MIB).replace(/\s/g, '');
    const whole = digits.slice(0, digits.length - (digits.length % 4));
    const binary = decodeBase64(whole);
    if (btoa(binary) !== whole) return undefined;
    parts.push(fromBinary(binary));
    carried = digits.slice(whole.length);
  }
  const bytes = joinBytes(parts);
  return carried === '' && bytes.length > 0 ? bytes : undefined;
}

/**
 * The bytes that were encrypted, ready for `verifyLicense`. Rejects with the `code` `wrong-passphrase`
 * (also for a changed file), `not-encrypted`, `malformed`, `unsupported` or `too-large`.
 */
export async function decryptLicense(input: Input, passphrase: string): Promise<Uint8Array> {
  if (typeof passphrase !== 'string') fail('invalid-option', 'The passphrase must be a string.');
  // Without it, a genuine file would look empty.
  const cryptography = subtle();
  const { frame, ciphertext } = liftCiphertext(readText(input, MAX_ENCRYPTED_BYTES));
  const { root, elements } = readPasted(frame, parseXml);
  if (root.local !== 'EncryptedData') fail('not-encrypted', 'This file is not encrypted. Use it as it is.');

  const only = (namespace: string, name: string): XmlElement => {
    const [found, second] = elements.filter((element) => element.local === name && element.namespace === namespace);
    return found && !second ? found : damaged(`it must have exactly one <${name}>`);
  };
  const bytesOf = (element: XmlElement, lifted: string = ''): Bytes =>
    strictBase64(lifted + textOf(element)) ?? damaged(`its <${element.local}> was changed`);
  const expect = (given: string | undefined, wanted: string): void => {
    if (given !== wanted) unsupported(`the encryption setting ${quote(given)}`);
  };

  expect(attribute(only(XMLENC, 'EncryptionMethod'), 'Algorithm'), AES_256_GCM);
  expect(attribute(only(XMLENC11, 'KeyDerivationMethod'), 'Algorithm'), PBKDF2);
  expect(attribute(only(XMLENC11, 'PRF'), 'Algorithm'), HMAC_SHA256);
  expect(textOf(only(XMLENC11, 'KeyLength')).trim(), '32');
  const count = textOf(only(XMLENC11, 'IterationCount')).trim();
  if (!/^[1-9]\d*$/.test(count) || Number(count) > MAX_ITERATIONS) {
    damaged(`its iteration count ${quote(count)} is not between 1 and ${MAX_ITERATIONS}`);
  }
  const sealed = bytesOf(only(XMLENC, 'CipherValue'), ciphertext);

  const secret = await deriveKey(passphrase, bytesOf(only(XMLENC11, 'Specified')), Number(count));
  const key = await cryptography.importKey('raw', secret, 'AES-GCM', false, ['decrypt']);
  try {
    const iv = sealed.subarray(0, IV_BYTES);
    return new Uint8Array(await cryptography.decrypt({ name: 'AES-GCM', iv }, key, sealed.subarray(IV_BYTES)));
  } catch {
    fail(
      'wrong-passphrase',
      'The passphrase is wrong, or the file was changed. Check the passphrase, or get the original file again.',
    );
  }
}
