// The portable entry's own cryptography and decoding, against Node's.
import {
  constants,
  createHash,
  createPublicKey,
  generateKeyPairSync,
  privateEncrypt,
  publicDecrypt,
  sign,
  verify,
} from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as portable from '../../src/format/platform/portable.ts';
import * as standard from '../../src/format/platform/standard.ts';
import { importKey } from '../../src/verifier/crypto/portable.ts';

const HASHES = [256, 384, 512];
const seeded = { seed: 1, numRuns: 150 };
const outcome = (action) => {
  try {
    return action();
  } catch {
    return 'refused';
  }
};

describe.each([
  ['rsa', { modulusLength: 1024 }],
  ['rsa', { modulusLength: 2048, publicExponent: 3 }],
  ['rsa', { modulusLength: 2052 }],
  ['ec', { namedCurve: 'P-256' }],
])('%s %j', (type, settings) => {
  const { privateKey, publicKey } = generateKeyPairSync(type, settings);
  const spki = publicKey.export({ type: 'spki', format: 'der' });
  const key = importKey(spki, type === 'rsa' ? 'rsa' : 'ecdsa');
  const raw = (given) => ({ key: given, dsaEncoding: 'ieee-p1363' });
  const both = (hash, data, signature) => [
    key.verify(hash, data, signature),
    verify(`sha${hash}`, data, raw(publicKey), signature),
  ];

  test('genuine signatures hold, and any changed bit or other hash fails', () => {
    const property = fc.property(fc.uint8Array(), fc.constantFrom(...HASHES), fc.nat(), (data, hash, bit) => {
      const signature = sign(`sha${hash}`, data, raw(privateKey));
      expect(both(hash, data, signature)).toEqual([true, true]);
      expect(both(hash === 256 ? 512 : 256, data, signature)).toEqual([false, false]);
      signature[(bit >> 3) % signature.length] ^= 1 << (bit & 7);
      expect(both(hash, data, signature)).toEqual([false, false]);
    });
    fc.assert(property, { ...seeded, numRuns: 40 });
    expect(key.rsaBits).toBe(settings.modulusLength);
  });

  test('signatures of all zeros and all ones fail', () => {
    const { length } = sign('sha256', Buffer.alloc(0), raw(privateKey));
    for (const byte of [0, 255]) expect(both(256, Buffer.alloc(0), Buffer.alloc(length, byte))).toEqual([false, false]);
  });

  test('a key that is cut short is refused', () => {
    expect(() => importKey(spki.subarray(0, -1), type === 'rsa' ? 'rsa' : 'ecdsa')).toThrow();
  });

  if (type !== 'rsa') return;
  test('every byte of the encoding counts, and the signature must be below the modulus', () => {
    const data = Buffer.from('a');
    const unpadded = (given) => ({ key: given, padding: constants.RSA_NO_PADDING });
    const signature = sign('sha256', data, privateKey);
    const encoding = publicDecrypt(unpadded(publicKey), signature);
    expect(encoding.subarray(-32)).toEqual(createHash('sha256').update(data).digest());
    for (let index = 1; index < encoding.length; index++) {
      const changed = Buffer.from(encoding);
      changed[index] ^= 1;
      expect(both(256, data, privateEncrypt(unpadded(privateKey), changed))).toEqual([false, false]);
    }
    if (settings.modulusLength % 8 === 0) return;
    const integer = (bytes) => BigInt(`0x${bytes.toString('hex')}`);
    const modulus = Buffer.from(createPublicKey(privateKey).export({ format: 'jwk' }).n, 'base64url');
    const above = (integer(signature) + integer(modulus)).toString(16).padStart(signature.length * 2, '0');
    expect(both(256, data, Buffer.from(above, 'hex'))).toEqual([false, false]);
  });
});

test('text becomes the same bytes', () => {
  const units = fc.array(fc.oneof(fc.nat(0xffff), fc.integer({ min: 0xd7ff, max: 0xe000 }), fc.nat(0x900)));
  const property = fc.property(units, (codes) => {
    const text = String.fromCharCode(...codes);
    expect(portable.utf8(text)).toEqual(new TextEncoder().encode(text));
  });
  fc.assert(property, seeded);
});

test.each(['utf-8', 'utf-16le', 'utf-16be', 'latin1'])('bytes become the same text in %s', (encoding) => {
  const encoded = fc.tuple(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('utf8', 'utf16le'),
    fc.constantFrom(0, 8189, 8190, 8191),
  );
  const bytes = fc.oneof(
    fc.uint8Array(),
    encoded.map(([text, as, pad]) => Buffer.from(`\uFEFF${'%'.repeat(pad)}${text}`, as)),
  );
  const property = fc.property(bytes, (given) => {
    expect(outcome(() => portable.toText(encoding, given))).toBe(outcome(() => standard.toText(encoding, given)));
  });
  fc.assert(property, { ...seeded, numRuns: 400 });
});

test('base64 becomes the same bytes', () => {
  const texts = fc.oneof(fc.base64String(), fc.string({ unit: fc.constantFrom(...'Az9+/=-é') }));
  const property = fc.property(texts, (text) => {
    expect(outcome(() => portable.fromBase64(text))).toBe(outcome(() => atob(text)));
  });
  fc.assert(property, { ...seeded, numRuns: 1000 });
});
