/** An error that licsign raises on purpose. `code` is stable; the message may be reworded. */
export class LicsignError extends Error {
  declare readonly code: string;

  constructor(code: string, message: string, options?: { cause: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function fail(code: string, message: string, options?: { cause: unknown }): never {
  throw new LicsignError(code, message, options);
}

/** Refuses a file for a fault that the end user cannot mend. The issuer words its own advice around `cause`. */
export function damaged(cause: string, code: string = 'malformed'): never {
  fail(code, `This license cannot be used: ${cause}. Get the original file from the vendor again.`, { cause });
}

export function unsupported(what: string): never {
  fail('unsupported', `This license uses ${what}, which this app does not support. Update the app or ask the vendor.`, {
    cause: `it uses ${what}`,
  });
}

/** Apps print messages as they are, so text from a file is cut short and loses its control characters. */
export function quote(text: unknown): string {
  return `"${String(text).slice(0, 80).replace(/\p{C}/gu, '?')}"`;
}

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}
