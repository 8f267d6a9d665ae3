// What a released app left on a customer's machine still holds after the app is updated.
import { afterEach, expect, test, vi } from 'vitest';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { eachRelease, today } from './builds.js';
import { verdictOf } from './terms.js';

const { privateKey, publicKey } = keyPair('ec');

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

/** A machine without an id gives an error, which must be the same too. */
function fingerprintBy({ node }, options) {
  try {
    return node.machineFingerprint(options);
  } catch (error) {
    if (error.code !== 'no-machine-id') throw error;
    return error.code;
  }
}

eachRelease((release) => {
  async function issue(terms) {
    const signer = await release.issuer.loadSigner(privateKey);
    return (await release.issuer.issueLicense({ product: 'Atlas', expiry: '2090-01-01', ...terms }, { signer })).text;
  }

  test.each([{ product: 'Atlas' }, { product: 'Atlas', id: 'desk' }, { product: 'Ätlas "2"', id: ' 机器 ' }])(
    'the fingerprint for %j is the same',
    (options) => expect(fingerprintBy(today, options)).toBe(fingerprintBy(release, options)),
  );

  test.each(['Atlas', 'Ätlas: Pro/2.', 'con'])('the installed license of %s is found', async (product) => {
    const space = workspace();
    for (const name of ['HOME', 'XDG_CONFIG_HOME', 'APPDATA']) vi.stubEnv(name, space.path(name));
    const options = { publicKey, product, now: '2050-01-01' };
    expect((await today.node.checkLicense(options)).status).toBe('not-found');
    const installed = await release.node.installLicense(await issue({ product }), options);
    expect(installed.status).toBe('valid');
    expect(installed.source).toContain(space.folder);
    const found = await today.node.checkLicense(options);
    expect(found.source).toBe(installed.source);
    expect(verdictOf(found)).toEqual(verdictOf(installed));
  });

  /** The release installs a license in January 2040, and last runs on `lastRun`. */
  async function customer(lastRun) {
    const space = workspace();
    const options = { publicKey, product: 'Atlas', path: space.path('license.xml'), stateFile: space.path('state') };
    async function statusOn(day, build = today) {
      vi.setSystemTime(day);
      return (await build.node.checkLicense(options)).status;
    }
    vi.setSystemTime('2040-01-01');
    await release.node.installLicense(await issue(), options);
    expect(await statusOn(lastRun, release)).toBe('valid');
    return { options, statusOn };
  }

  test('a clock set back from the time that the release recorded is noticed, until it is set right', async () => {
    const { statusOn } = await customer('2040-06-01');
    expect(await statusOn('2040-03-01')).toBe('clock-rollback');
    expect(await statusOn('2040-06-01')).toBe('valid');
  });

  test.each(['2040-05-31', '2040-06-01', '2060-01-01'])('the state file locks nobody out on %s', async (day) => {
    const { statusOn } = await customer('2040-06-01');
    expect(await statusOn(day)).toBe('valid');
  });

  test('a new license is still the way back from a clock once set far ahead', async () => {
    const { options, statusOn } = await customer('2080-01-01');
    expect(await statusOn('2040-06-01')).toBe('clock-rollback');
    expect((await today.node.installLicense(await issue(), options)).status).toBe('valid');
    expect(await statusOn('2040-06-02')).toBe('valid');
  });

  test("an app that goes back to the release reads today's state file", async () => {
    const { statusOn } = await customer('2040-02-01');
    expect(await statusOn('2040-06-01')).toBe('valid');
    expect(await statusOn('2040-03-01', release)).toBe('clock-rollback');
    expect(await statusOn('2040-06-01', release)).toBe('valid');
  });
});
