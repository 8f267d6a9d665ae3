// What customers could paste into an app of the release, they can paste today, decoys aside.
import { describe, expect, test } from 'vitest';
import { harmlessPastes, TERMS } from '../support/pastes.js';
import { FORMATS, vendor } from '../support/signing.js';
import { eachRelease, today } from './builds.js';

const acme = await vendor();
const options = { publicKey: acme.publicKey, now: '2030-06-01', version: '3' };

eachRelease(
  (release) => {
    describe.each(FORMATS)('%s', async (format) => {
      const pastes = await harmlessPastes(await acme.issue(TERMS, { format }), (xml) => acme.sign(xml, { format }));

      test.each(pastes)('%s gives the same result', async (_, input) => {
        const released = await release.verifier.verifyLicense(input, options);
        expect(released.status).toBe('valid');
        expect(await today.verifier.verifyLicense(input, options)).toEqual(released);
      });
    });
  },
  { since: '0.2.0' },
);
