// Every failure becomes `{ code, message }` here.
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { errorCode, fail, LicsignError } from '../format/errors.js';
import { SERVICE_CODES } from '../format/service-codes.js';
import type { Vendor } from '../issuer/config/types.js';
import { isKnown, THE_VENDOR, vendorContact } from '../issuer/config/vendor.js';

const STATUSES = {
  ...SERVICE_CODES,
  'bad-webhook': 400,
  'bad-link': 403,
  'read-only': 403,
  'not-found': 404,
  conflict: 409,
};

type Code = keyof typeof STATUSES;

export interface Refusal {
  code: Code;
  message: string;
}

/** The library's other codes, as the service gives them. */
const SAME_AS: Partial<Record<string, Code>> = {
  'invalid-terms': 'invalid-request',
  'invalid-option': 'invalid-request',
  'ambiguous-date': 'invalid-request',
  'bad-key': 'invalid-request',
  'no-seats': 'invalid-request',
  forgotten: 'unknown-number',
};

/** The library words these for a vendor at a terminal. */
const FOR_END_USERS: Partial<Record<Code, string>> = {
  revoked: 'This license was revoked. Ask the vendor.',
  deactivated: "This machine's seat was freed. Activate it again to go on using it here.",
  'seats-taken':
    "All seats of this license are in use. Free one in the app or on the license's web page, which also works for a machine that you no longer have. Or ask the vendor.",
};

const BUSY: Refusal = { code: 'busy', message: 'The license service is busy. Try again in a moment.' };

/** Apps cut a message off here. */
const MOST_CHARACTERS = 500;

/** The last "the vendor" becomes whom to ask and where. A message that sends nobody to them gains a sentence that does. */
function naming(vendor: Vendor, message: string): string {
  const at = message.lastIndexOf(THE_VENDOR);
  if (at >= 0) return message.slice(0, at) + vendorContact(vendor) + message.slice(at + THE_VENDOR.length);
  return isKnown(vendor) ? `${message} For help, ask ${vendorContact(vendor)}.` : message;
}

export function forEndUser({ code, message = '' }: { code: Code; message?: string }, vendor: Vendor): Refusal {
  const plain = FOR_END_USERS[code] ?? message;
  const named = [vendor, { name: vendor.name }].map((known) => naming(known, plain));
  return { code, message: named.find(({ length }) => length <= MOST_CHARACTERS) ?? plain };
}

/** Throws `rate-limited`. */
export function refuseRate(
  reply: FastifyReply,
  seconds: number,
  cause: string = 'There were too many requests from this network.',
): never {
  void reply.header('retry-after', Math.max(1, seconds));
  fail('rate-limited', `${cause} Try again later.`);
}

/** Undefined for a failure that is the service's own. */
function refusalFor(error: unknown): Refusal | undefined {
  const { code = '', message, statusCode = 500 } = error as Partial<FastifyError> & Error;
  if (error instanceof LicsignError) {
    const known = Object.hasOwn(STATUSES, code) ? (code as Code) : SAME_AS[code];
    return known && { code: known, message };
  }
  if (statusCode === 413)
    return { code: 'too-large', message: 'The request is too large. Send only what the route takes.' };
  if (statusCode === 415)
    return { code: 'invalid-request', message: 'The request must be JSON, with the type application/json.' };
  return statusCode >= 400 && statusCode < 500
    ? { code: 'invalid-request', message: `The request is not valid: ${message.slice(0, 200)}` }
    : undefined;
}

/** The message of an unexpected error may quote a request, so only its place is given. */
export function loggable(error: unknown): { code: string | undefined; failure: string } {
  const { name, message, stack = '' } = error as Error;
  const place = stack.split('\n').filter((line) => /^\s+at /.test(line));
  return { code: errorCode(error), failure: error instanceof LicsignError ? message : [name, ...place].join('\n') };
}

/** What to answer, after logging a failure that is the service's own. A refusal is never logged: it may quote the request. */
export function refusalOf(error: unknown, request: FastifyRequest): Refusal {
  const refusal = refusalFor(error);
  if (refusal) return refusal;
  request.log.error({ route: request.routeOptions.url, ...loggable(error) }, 'request failed');
  return BUSY;
}

export function statusOf({ code }: Refusal): number {
  return STATUSES[code];
}

export function sendRefusal(reply: FastifyReply, refusal: Refusal & { notice?: string }): FastifyReply {
  if (refusal.code === 'busy') void reply.header('retry-after', 5);
  return reply.code(statusOf(refusal)).type('application/json').send(refusal);
}

export function errorHandler(
  vendor: Vendor,
): (error: unknown, request: FastifyRequest, reply: FastifyReply) => FastifyReply {
  return (error, request, reply) => {
    const refusal = refusalOf(error, request);
    const isForVendor = /^\/v1\/(admin|shops)\//.test(request.routeOptions.url ?? '');
    return sendRefusal(reply, isForVendor ? refusal : forEndUser(refusal, vendor));
  };
}

const BAD_HTTP: Partial<Record<string, Refusal & { status: number }>> = {
  ERR_HTTP_REQUEST_TIMEOUT: { status: 408, code: 'invalid-request', message: 'The request took too long. Try again.' },
  HPE_HEADER_OVERFLOW: { status: 413, code: 'too-large', message: 'The URL or the headers are too long.' },
};
const NOT_HTTP = { status: 400, code: 'invalid-request', message: 'The request is not valid HTTP.' };

/** For a request that Node refuses before any route sees it. */
export function handleBadHttp(error: Error, socket: Socket): void {
  const { status, ...refusal } = BAD_HTTP[errorCode(error) ?? ''] ?? NOT_HTTP;
  const body = JSON.stringify(refusal);
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: application/json`;
  if (socket.writable) socket.write(`${head}\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  socket.destroy();
}
