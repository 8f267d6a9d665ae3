/** The `code` of each refusal that the service gives an app, with its HTTP status. */
export const SERVICE_CODES = {
  'invalid-request': 400,
  'bad-license': 400,
  unauthorized: 401,
  revoked: 403,
  deactivated: 403,
  expired: 403,
  'wrong-product': 403,
  'unknown-key': 404,
  'unknown-number': 404,
  'no-trial': 404,
  'seats-taken': 409,
  'too-many-moves': 409,
  'too-large': 413,
  'rate-limited': 429,
  busy: 503,
} as const;

export type ServiceCode = keyof typeof SERVICE_CODES;

export function isServiceCode(code: unknown): code is ServiceCode {
  return typeof code === 'string' && Object.keys(SERVICE_CODES).includes(code);
}
