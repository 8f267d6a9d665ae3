import { createHash, createHmac } from 'node:crypto';
import { fail } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';

export interface HashOptions extends Warnings {
  algorithm?: 'md5' | 'sha1' | 'sha256' | 'sha384' | 'sha512' | undefined;
  /** How text becomes bytes. `utf16le` is .NET's `Encoding.Unicode`. */
  encoding?: 'utf8' | 'utf16le' | 'ascii' | undefined;
  /** `dashed` is what `BitConverter.ToString` prints. */
  output?: 'hex' | 'HEX' | 'base64' | 'dashed' | undefined;
  hmacKey?: Uint8Array | undefined;
}

function encode(text: string, { encoding = 'utf8', onWarning }: HashOptions): Buffer {
  if (encoding === 'utf8' || encoding === 'utf16le') return Buffer.from(text, encoding);
  if (encoding !== 'ascii') fail('invalid-option', 'The encoding must be utf8, utf16le or ascii.');
  const ascii = text.replace(/[^\0-\x7F]/g, '?');
  if (ascii !== text) onWarning?.('The text is not all ASCII. As in .NET, each other UTF-16 unit was hashed as "?".');
  return Buffer.from(ascii);
}

/** The digest of text or bytes, or of bytes given in chunks. */
export async function computeHash(
  data: string | Uint8Array | AsyncIterable<Uint8Array>,
  options: HashOptions = {},
): Promise<string> {
  const { algorithm = 'sha256', output = 'hex', hmacKey, onWarning } = options;
  if (!/^(md5|sha(1|256|384|512))$/.test(algorithm) || !/^(hex|HEX|base64|dashed)$/.test(output)) {
    fail(
      'invalid-option',
      'The algorithm must be md5, sha1, sha256, sha384 or sha512, and the output hex, HEX, base64 or dashed.',
    );
  }
  if (algorithm === 'md5' || algorithm === 'sha1')
    onWarning?.(`${algorithm} is broken. Use it only to compare with old code.`);
  const hash = hmacKey ? createHmac(algorithm, hmacKey) : createHash(algorithm);
  if (typeof data === 'string') hash.update(encode(data, options));
  else if (ArrayBuffer.isView(data)) hash.update(data);
  else for await (const chunk of data) hash.update(chunk);
  const digest = hash.digest(output === 'base64' ? 'base64' : 'hex');
  if (output === 'dashed') return digest.toUpperCase().replace(/..(?!$)/g, '$&-');
  return output === 'HEX' ? digest.toUpperCase() : digest;
}
