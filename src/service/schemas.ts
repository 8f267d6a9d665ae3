// What each route takes and gives. They validate requests, and make /openapi.json.
import { LONGEST_KEY } from '../format/activation-key.js';
import { MAX_LICENSE_BYTES } from '../format/text.js';
import { MAX_NOTE_LENGTH } from '../issuer/ledger/notes.js';

export function text(maxLength: number, description?: string): object {
  return { type: 'string', minLength: 1, maxLength, ...(description && { description }) };
}

export function object(properties: Record<string, object>, required: string[] = []): object {
  return { type: 'object', properties, required };
}

/** For the vendor's requests, where a mistyped term would be lost in silence. */
function strict(properties: Record<string, object>, required: string[] = []): object {
  return { ...object(properties, required), additionalProperties: false };
}

const ERROR = object(
  {
    code: { type: 'string' },
    message: { type: 'string' },
    notice: { type: 'string', description: 'A signed refusal' },
  },
  ['code', 'message'],
);

function gives(success: object): object {
  return {
    200: { description: 'Done', ...success },
    '4xx': { description: 'Refused', ...ERROR },
    503: { description: 'Try again', ...ERROR },
  };
}

export const MAX_BODY_BYTES = 64 * 1024;

const flag = (description: string): object => ({ type: 'boolean', description });
const textOrNull = { type: ['string', 'null'] };
const key = text(LONGEST_KEY, 'The activation key');
const product = text(200);
const machine = { ...text(200, "A fingerprint, or the app's own id"), pattern: '^[^\\u0000-\\u001F]*$' };
const name = { type: 'string', maxLength: 200, pattern: '^[^\\u0000]*$', description: 'What the machine is listed as' };
const nonce = { ...text(200, 'Repeated in what is signed'), pattern: '^[ -~]*$' };
const license = text(MAX_LICENSE_BYTES, "The license file's text");
export const email = { ...text(254), pattern: '^[^\\s@]+@[^\\s@]+$' };
const LICENSE = gives(object({ license: { type: 'string' } }, ['license']));

export const ACTIVATE = {
  summary: 'Take a seat with an activation key',
  body: object(
    {
      key,
      product,
      machine,
      name,
      nonce,
      replace: text(200, 'The id of a seat to free in the same change'),
      tentative: flag('Take no new seat, and give the copy without its machine'),
    },
    ['key', 'product', 'machine'],
  ),
  response: gives(
    object({ license: { type: 'string' }, tookSeat: flag('False, for a tentative request') }, ['license']),
  ),
};
export const SEATS = {
  summary: 'List the seats that an activation key has taken',
  body: object({ key, product }, ['key', 'product']),
  response: gives(
    object({
      seats: { type: 'array', items: object({ id: { type: 'string' }, name: textOrNull, lastSeen: textOrNull }) },
    }),
  ),
};
export const REFRESH = {
  summary: 'Get the version in force, with a new lease',
  body: object({ license, name, nonce }, ['license']),
  response: LICENSE,
};
export const DEACTIVATE = {
  summary: "Free a copy's seat",
  body: {
    ...object({
      license,
      key,
      product,
      machine,
      nonce,
      release: flag('Let the copy take a seat again when it refreshes'),
    }),
    anyOf: [{ required: ['license'] }, { required: ['key', 'product', 'machine'] }],
  },
  response: gives(
    object({
      notice: { type: 'string', description: 'Signed proof, for a request with a nonce' },
      tied: flag('The license was issued for one machine, and has no seat to free'),
    }),
  ),
};
export const TRIAL = {
  summary: "Get this machine's trial",
  body: object({ product, machine, email, nonce }, ['product', 'machine']),
  response: LICENSE,
};
export const REVOCATIONS = {
  summary: 'Get the signed revocation list',
  response: {
    200: { description: 'The list', content: { 'application/xml': { schema: { type: 'string' } } } },
    304: { description: 'Unchanged', type: 'null' },
  },
};

export function shopSchema(shop: string): object {
  return { summary: `Store an event that ${shop} has signed`, response: gives(object({})) };
}

const words = { type: ['string', 'null'], maxLength: 1000 };
const count = { type: ['integer', 'string', 'null'], maxLength: 20 };
const record = (types: string[]): object => ({
  type: ['object', 'null'],
  additionalProperties: { type: [...types, 'null'] },
});
const TERMS = {
  ...Object.fromEntries(
    [
      'expiry',
      'product',
      'licensee',
      'email',
      'edition',
      'start',
      'updatesUntil',
      'minVersion',
      'maxVersion',
      'machine',
    ].map((term) => [term, words]),
  ),
  ...Object.fromEntries(['days', 'graceDays', 'seats', 'checkInDays', 'floatingMinutes'].map((term) => [term, count])),
  features: record(['string', 'number', 'boolean']),
  fields: record(['string', 'number']),
  users: {
    type: ['array', 'null'],
    maxItems: 100,
    items: { anyOf: [text(200), strict({ name: text(200), password: text(200) }, ['name'])] },
  },
};
const VIEW = {
  ...object({
    number: { type: 'string' },
    status: { type: 'string' },
    license: { type: ['string', 'null'] },
    activationKey: { type: ['string', 'null'] },
    formerEmail: { type: 'string', description: 'An address that the license had with this key' },
    advice: { type: 'string', description: 'What to do about formerEmail' },
  }),
  additionalProperties: true,
};

export const ADMIN_ONLY = { security: [{ adminToken: [] }] };

function admin(summary: string, parts: object, success: object = VIEW): object {
  return { summary, ...ADMIN_ONLY, response: gives(success), ...parts };
}

const params = object({ number: text(200) }, ['number']);
const headers = object({ 'idempotency-key': text(200, 'Makes the request safe to send again') });
const digits = { type: 'string', pattern: '^\\d{1,5}$' };
const listOf = (name: string): object => ({
  ...object({ [name]: { type: 'array', items: { type: 'object', additionalProperties: true } } }),
  additionalProperties: true,
});

export const ADMIN = {
  issue: admin('Issue a license from terms or a plan', {
    headers,
    body: strict({
      ...TERMS,
      number: { ...words, maxLength: 200 },
      plan: text(200),
      activationKey: text(LONGEST_KEY, 'A key that the customer has already'),
      allowShortKeys: flag('Take one that others could guess'),
    }),
  }),
  list: admin(
    'List licenses',
    {
      querystring: strict({
        search: text(LONGEST_KEY),
        product,
        expiring: digits,
        after: text(200),
        limit: { type: 'string', pattern: '^([1-9]\\d{0,2}|1000)$' },
      }),
    },
    listOf('licenses'),
  ),
  get: admin('Get a license with its seats, history and notes', { params }),
  history: admin('List what changed, who did it, and the mail, newest first', { params }, listOf('history')),
  note: admin(
    'Add a note',
    { params, headers, body: strict({ text: text(MAX_NOTE_LENGTH) }, ['text']) },
    listOf('notes'),
  ),
  renew: admin('Change a license', {
    params,
    headers,
    body: strict({
      ...TERMS,
      plan: text(200),
      remove: { type: 'array', items: text(200) },
      extendOnly: { type: 'boolean' },
    }),
  }),
  revoke: admin('Revoke a license, or take that back', {
    params,
    headers,
    body: strict({ reason: text(1000), undo: { type: 'boolean' } }),
  }),
  key: admin('Make or replace the activation key', {
    params,
    headers,
    body: strict({ replace: { type: 'boolean' }, endCopies: { type: 'boolean' } }),
  }),
  send: admin("Mail the license's key and link again", { params, headers }),
  attention: admin(
    'List the shop events and the mail that need attention',
    {},
    { type: 'object', additionalProperties: true },
  ),
  run: admin("Work on a purchase's events again", { params: object({ id: text(300) }, ['id']) }, object({})),
  seats: admin('List the seats that are held', { params }, listOf('seats')),
  seat: admin(
    'Take a seat for a machine',
    { params, body: strict({ machine, name, leaseDays: { type: 'integer' } }, ['machine']) },
    object({ license: { type: 'string' } }),
  ),
  free: admin('Free a seat', { params: object({ number: text(200), machine }, ['number', 'machine']), headers }),
};
