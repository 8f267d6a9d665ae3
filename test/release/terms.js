// A license with every released term, and what a verifier must read from it.
export const SCALARS = {
  number: '007/A&B',
  expiry: '2090-12-31',
  product: 'Atlas',
  licensee: 'Zoë <Example> & "Söhne" 株式会社 🚀',
  email: 'zoe@example.com',
  edition: 'Pro',
  start: '2020-01-01',
  graceDays: 14,
  updatesUntil: '2080-06-30',
  minVersion: '2.1',
  maxVersion: '3',
  seats: 2,
};

export const EVERY_TERM = {
  ...SCALARS,
  features: { export: true, projects: 25 },
  fields: { order: 'A<1>&\u2028B' },
  users: ['ann', { name: 'bob', password: 'pässword' }],
};

const RELEASED_TERMS = [
  ...Object.keys(SCALARS),
  'expiresAt',
  'issued',
  'machine',
  'features',
  'fields',
  'users',
  'xml',
];

/** Later versions may add to a license. What was released must stay exactly as it is. */
export const termsOf = (license) => Object.fromEntries(RELEASED_TERMS.map((name) => [name, license[name]]));

export const verdictOf = ({ valid, status, daysLeft, license }) => ({
  valid,
  status,
  daysLeft,
  license: license && termsOf(license),
});
