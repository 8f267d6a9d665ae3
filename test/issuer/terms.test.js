import { expect, test } from 'vitest';
import { issueLicense, readUsers } from '../../src/issuer/index.ts';
import { respell } from '../../src/issuer/terms/local-dates.ts';
import { toIso } from '../../src/issuer/terms/dates.ts';
import { machineFingerprint } from '../../src/verifier/node/index.ts';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const issue = async (terms) => (await issueLicense({ expiry: 'never', ...terms }, acme)).license;
const fingerprint = machineFingerprint({ product: 'Atlas', id: 'a' });

test.each([
  [{ expiry: undefined }, /no expiry/],
  [{ days: 3 }, /Both expiry and days/],
  [{ expiry: new Date(NaN) }, /not a date/],
  [{ graceday: 3 }, /"graceday" is not a term/],
  [{ graceDays: 1.5 }, /whole number/],
  [{ seats: 0 }, /whole number from 1/],
  [{ number: ' ' }, /one line/],
  [{ number: 2 ** 60 }, /must be text/],
  [{ licensee: {} }, /must be text/],
  [{ expiry: null, days: null }, /no expiry/],
  [{ expiry: undefined, start: '9999-12-31', days: 1 }, /after the year 9999.*--expiry never/],
  [{ features: new Map([['a', true]]) }, /object of names/],
  [{ licensee: 'a\x1B[2J' }, /U\+001B/],
  [{ licensee: '\uD800' }, /U\+D800/],
  [{ maxVersion: 3.1 }, /must be text/],
  [{ maxVersion: '3.0-beta' }, /numbers and dots/],
  [{ minVersion: '3.10', maxVersion: '3.9' }, /above maxVersion/],
  [{ features: ['a'] }, /object of names/],
  [{ fields: { 'a b': '1' } }, /not an XML name/],
  [{ fields: { 'a><expiry': '1' } }, /not an XML name/],
  [{ fields: { GraceDays: '1' } }, /Set the term graceDays/],
  [{ fields: { signature: '1' } }, /cannot be named/],
  [{ users: ['a', 'a'] }, /listed twice/],
  [{ machine: fingerprint.slice(0, -1) }, /checksum/],
  [{ machine: fingerprint.slice(2) }, /checksum/],
  [{ machine: fingerprint.replace(/-./, (start) => (start === '-0' ? '-1' : '-0')) }, /checksum/],
])('%j is refused', async (terms, message) => {
  await expect(issue(terms)).rejects.toThrow(message);
});

test.each([
  [{ expiry: undefined, start: '2030-01-01', days: 30 }, { expiry: '2030-01-31' }],
  [{ expiry: new Date('2030-01-01T12:00:00+02:00') }, { expiry: '2030-01-01T10:00:00Z' }],
  [
    { minVersion: '3.5', maxVersion: 'v3.x' },
    { minVersion: '3.5', maxVersion: '3' },
  ],
  [{ machine: ` ${fingerprint.toUpperCase()}.` }, { machine: fingerprint }],
  [{}, { number: expect.stringMatching(/^(\w{4}-){3}\w{4}$/) }],
])('%j is written as %j', async (terms, expected) => {
  expect(await issue(terms)).toMatchObject(expected);
});

test.each([
  '31-Dec-2030',
  'Dec 31, 2030',
  'December 31st 2030',
  'Tuesday, 31 December 2030',
  '31. Dezember 2030',
  '31 déc. 2030',
  '31 de diciembre de 2030',
  '2030年12月31日',
  '20301231',
  '2030/12/31',
  '31. 12. 2030',
])('%s is the last day of 2030', (text) => {
  expect(toIso('expiry', respell('expiry', text))).toBe('2030-12-31');
});

test.each([
  ['12/31/2030 12:30:00 AM', '2030-12-31T00:30:00Z'],
  ['12/31/2030 1:05 pm', '2030-12-31T13:05:00Z'],
  ['Tue, 31 Dec 2030 23:00:00 GMT', '2030-12-31T23:00:00Z'],
  ['2030-12-31 10:00:00 -0500', '2030-12-31T15:00:00Z'],
])('%s is %s', (text, iso) => {
  expect(toIso('expiry', respell('expiry', text))).toBe(iso);
});

test.each([['name,password\nann,"a,b"\nbob,\n'], ['ann,"a,b"\nbob\n'], ['Password;User Name\r\na,b;ann\r\n;bob\r\n']])(
  'the users in %j',
  (text) => {
    expect(readUsers(text)).toEqual([{ name: 'ann', password: 'a,b' }, { name: 'bob' }]);
  },
);

test('a password column under another name is not dropped', () => {
  expect(() => readUsers('name,pasword\nann,secret\n')).toThrow(/pasword/);
});

test('the header of a users file never becomes a login', () => {
  expect(() => readUsers('Email,Password\na@x,s3\n')).toThrow(/must be name and password/);
  expect(() => readUsers('Benutzer;Passwort\nann;s3\n')).toThrow(/must be name and password/);
  expect(readUsers('User\nann\n')).toEqual([{ name: 'ann' }]);
});

test('a user without a password among users with one draws a warning', () => {
  const warnings = [];
  readUsers('name,password\nann,s3\nbob\n', { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('no password on row 3')]);
});
