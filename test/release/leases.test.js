import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { eachRelease, today } from './builds.js';

eachRelease((release) => {
  test.each([
    '--expiry never --check-in-days 30',
    '--days 3 --grace-days 5 --check-in-days 30',
    '--days 99 --grace-days 9 --floating-minutes 10 --format simple',
  ])('a lease of %s runs to its end and no further', async (flags) => {
    const keys = keyPair();
    const space = workspace(keys);
    today.cli(space, `issue --number 1 --seats 1 ${flags}`);
    const lease = today.cli(space, 'activate 1 --machine a');
    const end = Date.parse(/<expiry licenseExpiry="[^"]+">([^<]+)/.exec(lease)[1]);
    for (const { verifyLicense } of [release.verifier, release.webVerifier]) {
      const statusAt = async (now) =>
        (await verifyLicense(lease, { publicKey: keys.publicKey, machine: 'a', now })).status;
      expect(await Promise.all([Date.now(), end, end + 1].map(statusAt))).toEqual(['valid', 'valid', 'expired']);
    }
  });
});
