// One request to the service. Nothing that comes back is believed here.
import { fail, quote } from '../format/errors.js';
import { isServiceCode, SERVICE_CODES } from '../format/service-codes.js';
import type { ClientOptions, Failure, Fetch } from './types.js';

/** For what the app waits for at startup, or does in the background. */
export const SHORT_WAIT = 4500;
/** For what the user asked for and is waiting for. */
export const LONG_WAIT = 15_000;

const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/;

export const UNREACHABLE: Failure = {
  valid: false,
  status: 'unreachable',
  message: 'The license service cannot be reached. Check the internet connection, and try again later.',
};

export interface Reply {
  /** Why the request did not succeed. Undefined for a 200 with a JSON object. */
  failure?: Failure;
  license?: string | undefined;
  notice?: string | undefined;
}

export type Post = (route: string, body: object, wait: number) => Promise<Reply>;

function baseUrl({ url, allowHttp }: ClientOptions): string {
  let base: URL;
  try {
    base = new URL(typeof url === 'string' ? url : url.href);
  } catch {
    fail('invalid-option', `url must be the service's address, as in https://licenses.example.com, not ${quote(url)}.`);
  }
  const mayBePlain = allowHttp === true || LOOPBACK.test(base.hostname);
  if (base.protocol !== 'https:' && !(base.protocol === 'http:' && mayBePlain)) {
    fail(
      'invalid-option',
      'url must start with https://, or others could read activation keys. To allow http://, pass allowHttp.',
    );
  }
  return base.origin + base.pathname.replace(/\/+$/, '');
}

function readReply(status: number, text: string): Reply {
  const body: unknown = JSON.parse(text);
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return { failure: UNREACHABLE };
  const fields = body as Record<string, unknown>;
  const textIn = (name: string): string | undefined => (typeof fields[name] === 'string' ? fields[name] : undefined);
  const license = textIn('license');
  // The service's only other success is `{}`. Anything else is from a portal or a proxy.
  if (status === 200)
    return license !== undefined || Object.keys(fields).length === 0 ? { license } : { failure: UNREACHABLE };
  const { code } = fields;
  if (!isServiceCode(code) || SERVICE_CODES[code] !== status) return { failure: UNREACHABLE };
  // Apps print messages as they are.
  const message = (textIn('message') ?? 'The license service refused. Ask the vendor.')
    .slice(0, 500)
    .replace(/\p{C}/gu, '?');
  return { failure: { valid: false, status: code, message }, notice: textIn('notice') };
}

/** Throws `invalid-option` for a `url` or a `fetch` that cannot be used. What it gives never rejects. */
export function connectTo(options: ClientOptions): Post {
  const base = baseUrl(options);
  const send: Fetch | undefined = options.fetch ?? globalThis.fetch;
  if (typeof send !== 'function') fail('invalid-option', 'This runtime has no fetch. Pass one as the option fetch.');

  return async (route, body, wait) => {
    const controller = new AbortController();
    const exchange = async (): Promise<Reply> => {
      const response = await send(`${base}/v1/${route}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
        // A captive portal must not be sent the key.
        redirect: 'error',
        signal: controller.signal,
      });
      return readReply(response.status, await response.text());
    };
    let timer: ReturnType<typeof setTimeout> | undefined;
    // A fetch that is passed in may ignore the signal.
    const timeUp = new Promise<Reply>((resolve) => (timer = setTimeout(() => resolve({ failure: UNREACHABLE }), wait)));
    try {
      return await Promise.race([exchange(), timeUp]);
    } catch {
      return { failure: UNREACHABLE };
    } finally {
      clearTimeout(timer);
      controller.abort();
    }
  };
}
