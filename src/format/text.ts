// bytes -> text -> tree, within the limits.
import { utf8 } from '#platform';
import { damaged } from './errors.js';
import { MAX_LICENSE_BYTES, MIB } from './limits.js';
import { decodeWithoutDecoys } from './repairs/encoding-decoys.js';
import { findDocument } from './repairs/order.js';
import type { FoundDocument, Split } from './repairs/order.js';

export { MAX_LICENSE_BYTES, MAX_LIST_BYTES, MIB } from './limits.js';

/** A file's contents. Bytes are best: text read in the wrong encoding has already lost characters. */
export type Input = string | Uint8Array | ArrayBuffer;

/** Exact only where it may be over `maxBytes`. A character takes three bytes at most. */
function sizeOfText(text: string, maxBytes: number): number {
  return text.length * 3 <= maxBytes ? text.length : utf8(text.slice(0, maxBytes + 1)).length;
}

/** All of the input, without blank space around it. Anything that is neither text nor bytes counts as empty. */
export function wholeText(input: Input, maxBytes: number): string {
  const size = typeof input === 'string' ? sizeOfText(input, maxBytes) : (input?.byteLength ?? 0);
  if (size > maxBytes) damaged(`it is larger than ${maxBytes / MIB} MiB`, 'too-large');
  if (size === 0) return '';
  return (typeof input === 'string' ? input : decodeWithoutDecoys(new Uint8Array(input))).trim();
}

/** The one document in a file, in its text form or in pasted text. Every reader starts here. */
export function readDocument(input: Input, maxBytes: number = MAX_LICENSE_BYTES, split?: Split): FoundDocument {
  return findDocument(wholeText(input, maxBytes), split);
}

/** The XML of that document. */
export function readText(input: Input, maxBytes: number): string {
  return readDocument(input, maxBytes).text;
}
