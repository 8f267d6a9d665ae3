import type { ErrorCode, FileFault } from './error-codes.js';

/** An error that licsign raises on purpose. `code` is stable; the message may be reworded. */
export class LicsignError extends Error {
  /** Later versions add codes, so any text may be compared with it. */
  readonly code: ErrorCode | (string & {});

  constructor(code: LicsignError['code'], message: string, options?: { cause: unknown }) {
    super(message, options);
    this.name = 'LicsignError';
    this.code = code;
  }

  /** @internal Each entry bundles its own copy of this class, and `instanceof` must hold across them. */
  static [Symbol.hasInstance](value: unknown): boolean {
    return (value as Error | undefined)?.name === 'LicsignError';
  }
}

export function fail(code: ErrorCode, message: string, options?: { cause: unknown }): never {
  throw new LicsignError(code, message, options);
}

/** Throws the same code in other words. */
export function reword({ code }: LicsignError, message: string): never {
  throw new LicsignError(code, message);
}

/** Refuses a file for a fault that the end user cannot mend. The issuer words its own advice around `cause`. */
export function damaged(cause: string, code: FileFault = 'malformed'): never {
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
