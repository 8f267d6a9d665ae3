// The examples may refuse more than our verifier, but never less, and never what the issuer writes for them.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportPublicKey } from '../../src/issuer/index.ts';
import { createVerifier } from '../../src/verifier/index.ts';
import { mutate, mutation } from '../fuzz/mutations.js';
import { workspace } from '../support/cli.js';
import { cases, fixture } from '../support/fixtures.js';
import { missing } from '../support/programs.js';
import { vendor } from '../support/signing.js';
import { AWKWARD } from './documents.js';
import { CLIENTS } from './example-clients.js';
import { issuedTerms } from './issued-terms.js';
import { APP_IDS, LICENSED_IDS } from './machine-ids.js';
import { beside, nested, oddFiles } from './odd-files.js';
import { oddLicense, plain, signUnchecked } from './odd-licenses.js';

const seed = Number(process.env.LICSIGN_SEED ?? 1);
const sample = (arbitrary, numRuns) => fc.sample(fc.noBias(arbitrary), { seed, numRuns });

const EARLY = '2019-06-01T00:00:00Z';
const around = (instants) =>
  instants.flatMap((instant) => [-1, 0, 1].map((step) => new Date(Date.parse(instant) + step).toISOString()));

/** A millisecond either side of where each date in the text could begin or end, and long before and after. */
function instantsFor(text) {
  const days = new Set(text.match(/20\d\d-(02-29|06-01|12-31)/g));
  const times = ['00:00:00', '23:59:59.999', ...(/t12:|\s12:/i.test(text) ? ['12:00:00', '12:00:00.250'] : [])];
  return [EARLY, '2999-01-01T00:00:00Z', ...around([...days].flatMap((day) => times.map((time) => `${day}T${time}Z`)))];
}

const word = (text) => (text === undefined ? '-' : encodeURIComponent(text));
const base64 = (text) => Buffer.from(text).toString('base64');
const statusOf = (answer) => answer.split(':')[0];

for (const { name, needs, compile, source, driver, keyFormat, keyTypes, keys: fixtureKeys } of CLIENTS) {
  describe.skipIf(missing(...needs))(`the ${name} example beside our verifier`, () => {
    const library = compile(...driver, source);

    /** Asserts that no trial crashes the example or is accepted by it alone. Gives both statuses of each. */
    async function compare(publicKey, trials) {
      const space = workspace();
      space.write('key', await exportPublicKey(publicKey, { format: keyFormat }));
      const files = new Map(
        [...new Set(trials.map(({ input }) => input))].map((input, index) => [input, `${index}.xml`]),
      );
      for (const [input, file] of files) space.write(file, input);
      const answers = library.batch(
        space,
        trials.map(
          ({ input, now = EARLY, product, machine }) =>
            `key ${files.get(input)} ${now} ${word(product)} ${word(machine)}`,
        ),
      );

      const verifier = createVerifier({ publicKey, now: EARLY });
      const faults = new Map();
      const statuses = [];
      for (const [index, { input, ...options }] of trials.entries()) {
        const answer = answers[index];
        const { valid, status, license, daysLeft } = await verifier.verify(Buffer.from(input), options);
        const agreed = valid && answer === `valid: ${base64(license.number)} ${base64(license.expiry)}`;
        if (/^(valid|crash):/.test(answer) && !agreed) {
          faults.set(input, { answer, status, ...options, input: String(input).slice(0, 2000) });
        }
        statuses.push({ example: statusOf(answer), ours: status, lapsed: daysLeft < 0 });
      }
      expect([...faults.values()]).toEqual([]);
      return statuses;
    }

    /** Guards against a corpus so broken, or so tame, that it shows nothing. */
    function expectBothVerdicts(statuses, least) {
      expect(statuses.filter(({ example }) => example === 'valid').length).toBeGreaterThan(least);
      expect(statuses.filter(({ ours }) => ours !== 'valid').length).toBeGreaterThan(least);
    }

    test('on every fixture and forgery, under each key', async () => {
      const trials = cases.flatMap(({ input, options: { now, product, machine } }) =>
        [now, EARLY, '2030-12-31T23:59:59.999Z', '2031-01-01T00:00:00Z'].map((instant) => ({
          input,
          now: instant,
          product,
          machine,
        })),
      );
      for (const key of Object.keys(fixtureKeys)) expectBothVerdicts(await compare(fixture(key).toString(), trials), 5);
    });

    describe.each(keyTypes)('with an %s key', (type) => {
      const newVendor = async (bits) => ({ ...(await vendor(type, bits)), type });

      test('on mutations of signed files', async () => {
        const [keys, forger] = [await newVendor(), await newVendor()];
        const files = await Promise.all(Object.values(AWKWARD).map((xml) => keys.sign(xml)));
        const forged = await forger.issue({ expiry: 'never' });
        // The first encoding is the one that the examples read.
        const trials = sample(mutation, 3000).map(({ steps, encoding }, index) => ({
          input: mutate(files[index % files.length], { steps, encoding: index % 10 ? 0 : encoding }, forged),
        }));
        expectBothVerdicts(await compare(keys.publicKey, trials), 50);
      });

      test('on odd terms with a genuine signature, around their dates', async () => {
        const keys = await newVendor();
        const trials = sample(oddLicense, type === 'rsa' ? 1000 : 100).flatMap((xml, index) => {
          const input = signUnchecked(xml, keys);
          return instantsFor(xml).map((now) => ({
            input,
            now,
            product: index % 4 ? undefined : 'Atlas',
            machine: index % 5 ? 'desk-1' : undefined,
          }));
        });
        expectBothVerdicts(await compare(keys.publicKey, trials), 50);
      });

      test('on odd XML, odd signatures and hostile files', async () => {
        const keys = await newVendor();
        const trials = oddFiles(keys).map((input) => ({ input }));
        expectBothVerdicts(await compare(keys.publicKey, trials), 20);
      });

      test('accepts what the issuer writes, from its first instant to its last', async () => {
        const keys = await newVendor();
        const trials = [];
        for (const terms of sample(issuedTerms, 60)) {
          const input = await keys.issue(terms);
          const { product, machine } = (await keys.verify(input)).license;
          trials.push(...instantsFor(input).map((now) => ({ input, now, product, machine })));
        }
        const statuses = await compare(keys.publicKey, trials);
        // The examples know no grace period.
        expect(statuses.filter(({ example, ours, lapsed }) => example !== (lapsed ? 'expired' : ours))).toEqual([]);
        expectBothVerdicts(statuses, 100);
      });
    });

    test('gives the right status for namespaces, versions and limits', async () => {
      const keys = await vendor();
      const signed = (xml) => signUnchecked(xml, keys);
      const prefixed = (content) =>
        signed(
          plain('#')
            .replace(/<(\/?)(?!root)(?=\w)/g, '<$1v:')
            .replace('<root', '<root xmlns:v="urn:v"')
            .replace('#', content),
        );
      const file = signed(plain());
      const namespaces = (uses) => `<a xmlns="urn:${'n'.repeat(508)}">${'<b/>'.repeat(uses - 1)}</a>`;
      const sized = (bytes) => file.padEnd(bytes);
      const expected = [
        [prefixed(''), 'valid'],
        [prefixed('<machine>desk-1</machine>'), 'unchecked-term'],
        [signed(plain('<v:machine xmlns:v="urn:v">desk-1</v:machine>')), 'valid'],
        [signed(plain('<start xmlns="">2030-01-01</start>').replace('<root', '<root xmlns="urn:v"')), 'not-yet-valid'],
        [signed(plain().replace('<lic', '<lic version="1.0"')), 'valid'],
        [file.replace('</Signature>', '<Object/>$&'), 'unsupported'],
        [beside(file, nested(31)), 'valid'],
        [beside(file, nested(32)), 'too-large'],
        [beside(file, nested(14_000)), 'too-large'],
        [beside(file, namespaces(15)), 'valid'],
        [beside(file, namespaces(2000)), 'too-large'],
        [beside(file, namespaces(100)).padEnd(100_000), 'too-large'],
        [beside(file, '<a/>x'.repeat(25_000)), 'too-large'],
        [sized(102_400), 'valid'],
        [sized(102_401), 'too-large'],
      ];
      const statuses = await compare(
        keys.publicKey,
        expected.map(([input]) => ({ input })),
      );
      expect(statuses.map(({ example }) => example)).toEqual(expected.map(([, status]) => status));
    });

    test('gives the same status for each pair of machine ids, with and without seats', async () => {
      const keys = await vendor();
      const seats = '<seats>2</seats>';
      const bound = LICENSED_IDS.map((id, index) => `${index % 2 ? '' : seats}<machine>${id}</machine>`);
      const trials = ['', seats, ...bound].flatMap((terms) => {
        const input = signUnchecked(plain(terms), keys);
        return APP_IDS.map((machine) => ({ input, machine }));
      });
      const statuses = await compare(keys.publicKey, trials);
      expect(statuses.filter(({ example, ours }) => example !== ours)).toEqual([]);
      expect(new Set(statuses.map(({ example }) => example))).toEqual(
        new Set(['valid', 'wrong-machine', 'unchecked-term', 'not-activated']),
      );
    });

    test('ends a lease with the text of <expiry>, whatever licenseExpiry says', async () => {
      const keys = await vendor();
      const trials = ['2031-12-31', 'never'].flatMap((end) => {
        const lease = plain('<seats>2</seats><machine>desk-1</machine>').replace(
          '<expiry',
          `$& licenseExpiry="${end}"`,
        );
        const input = signUnchecked(lease, keys);
        return ['2030-12-31T23:59:59.999Z', '2031-01-01T00:00:00Z'].map((now) => ({ input, now, machine: 'desk-1' }));
      });
      const statuses = await compare(keys.publicKey, trials);
      expect(statuses.map(({ example }) => example)).toEqual(['valid', 'expired', 'valid', 'expired']);
    });

    test.each([1024, 2047])('refuses an RSA key of %i bits, as our verifier does', async (bits) => {
      const keys = await vendor('rsa', bits);
      const space = workspace();
      space.write('key', await exportPublicKey(keys.publicKey, { format: keyFormat }));
      space.write('license.xml', signUnchecked(plain(), keys));
      await expect(keys.verify(space.read('license.xml'))).rejects.toMatchObject({ code: 'weak-key' });
      expect(library.batch(space, [`key license.xml ${EARLY}`]).map(statusOf)).toEqual(['weak-key']);
    });
  });
}
