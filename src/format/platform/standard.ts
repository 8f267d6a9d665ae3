// The steps that Node and browsers take in the same way.

/** Gives one byte a character. Throws for what is not base64. */
export function fromBase64(text: string): string {
  return atob(text);
}

/** Throws when the platform lacks the encoding or the bytes are not in it. */
export function toText(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Unless it streams, Node 20 takes a shortcut that gets Windows-1252's 0x80 to 0x9F wrong, and that puts even the
  // longest text on the JavaScript heap. Streaming is slower.
  const stream = encoding !== 'utf-8' || bytes.length > 10_000_000;
  return decoder.decode(bytes, { stream }) + decoder.decode();
}
