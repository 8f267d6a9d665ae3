import { expect, test } from 'vitest';
import { HOSTILE } from '../support/hostile.js';
import { FORMATS, vendor } from '../support/signing.js';

const acme = await vendor();
const good = await acme.issue({ expiry: 'never' });
const MIB = 1024 * 1024;

test('1 MiB is the most, counted in bytes', async () => {
  expect((await acme.verify(good.padEnd(MIB))).status).toBe('valid');
  for (const input of [
    good.padEnd(MIB + 1),
    Buffer.from(good.padEnd(MIB + 1)),
    good.padEnd(MIB * 0.6, '\u00A0'),
    '€'.repeat((MIB + 2) / 3),
  ]) {
    expect((await acme.verify(input)).status).toBe('too-large');
  }
});

test('32 levels is the most', async () => {
  const nested = (levels) =>
    good.replace('</license>', `${'<a>'.repeat(levels - 1)}${'</a>'.repeat(levels - 1)}</license>`);
  expect((await acme.verify(nested(32))).status).toBe('valid');
  expect((await acme.verify(nested(33))).status).toBe('too-large');
  expect((await acme.verify('<a>'.repeat(300_000))).status).toBe('too-large');
});

test('a namespace cannot multiply a file’s size', async () => {
  const text = good
    .replace('<license>', `<license xmlns:a="${'x'.repeat(400_000)}">`)
    .replace('</lic>', `${'<a:b/>'.repeat(100_000)}</lic>`);
  expect((await acme.verify(text)).status).toBe('too-large');
});

// How their time grows is measured by the benchmark.
test.each(Object.entries(HOSTILE))('nearly 1 MiB of %s is refused', async (_, build) => {
  for (const format of FORMATS) {
    const { status } = await acme.verify(build(await acme.issue({ expiry: 'never' }, { format }), 900_000));
    expect(['bad-signature', 'malformed']).toContain(status);
  }
});

test('thousands of features are read', async () => {
  const features = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`f${index}`, String(index)]));
  expect((await acme.verify(await acme.issue({ expiry: 'never', features }))).license.features).toEqual(features);
});
