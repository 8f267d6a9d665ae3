import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkConfig, readConfig } from '../../src/issuer/config/config.ts';
import { supportUrl } from '../../src/issuer/config/vendor.ts';
import { paletteOf } from '../../src/service/pages/colors.ts';
import { LOGO, VENDOR } from '../support/brand.js';
import { workspace } from '../support/cli.js';

test('a logo is a file beside the configuration, or a data: URL, and a checked configuration passes again', async () => {
  const space = workspace();
  space.write('logo.png', LOGO);
  space.write('licsign.json', JSON.stringify({ vendor: { ...VENDOR, logo: 'logo.png' } }));
  const config = await readConfig(space.path('licsign.json'));
  expect(config.vendor).toEqual(VENDOR);
  expect(checkConfig(config)).toEqual(config);
  expect(checkConfig({ plans: {} }).vendor).toEqual({});
});

const dataUrl = (bytes) => `data:image/png;base64,${Buffer.from(bytes).toString('base64')}`;

test('a logo’s type comes from its bytes', () => {
  const { logo } = checkConfig({ vendor: { logo: dataUrl('<?xml version="1.0"?>\n<!-- a -->\n<svg></svg>') } }).vendor;
  expect(logo).toMatch(/^data:image\/svg\+xml;base64,/);
});

test.each([
  [{ colour: '#fff' }, 'unknown key "colour"'],
  [{ name: ' ' }, 'vendor.name must be'],
  [{ name: 'One\nTwo' }, 'vendor.name must be'],
  [{ support: 'example.com' }, 'vendor.support must be an email address, or a web address'],
  [{ support: 'javascript:alert(1)' }, 'vendor.support must be'],
  [{ color: 'red;}' }, 'vendor.color must be'],
  [{ billingUrl: 'example.com/billing' }, 'vendor.billingUrl must be a web address'],
  [{ logo: 'https://example.com/logo.png' }, 'load nothing from other sites'],
  [{ logo: 'no-such-logo.png' }, /vendor.logo: Cannot read .*no such file/],
  [{ logo: dataUrl('<html>') }, 'vendor.logo must be a PNG'],
  [{ logo: dataUrl(Buffer.alloc(300_000)) }, 'at most 200 KiB'],
])('a bad vendor is refused (%#)', (vendor, words) => expect(() => checkConfig({ vendor })).toThrow(words));

test('a plan’s buyUrl is a web address', () => {
  const plans = { pro: { product: 'Atlas', days: 1, buyUrl: 'javascript:alert(1)' } };
  expect(() => checkConfig({ plans })).toThrow('plans.pro.buyUrl must be a web address');
});

test('a support address stays one address in a link', () => {
  expect(supportUrl({ support: 'help?cc=x@example.com' })).toBe('mailto:help%3Fcc%3Dx@example.com');
});

test('any brand colour can be read on every surface of the style, and under its own text', () => {
  const luminance = (color) =>
    [...Buffer.from(color === '#fff' ? 'ffffff' : color.slice(1), 'hex')]
      .map((channel) => (channel <= 10 ? channel / 3294.6 : ((channel + 14.025) / 269.025) ** 2.4))
      .reduce((sum, share, index) => sum + share * [0.2126, 0.7152, 0.0722][index], 0.05);
  const contrast = (one, other) => Math.exp(Math.abs(Math.log(luminance(one) / luminance(other))));
  const [onLight, onDark] = readFileSync('src/service/pages/styles/base.css', 'utf8')
    .split('prefers-color-scheme')
    .map((part) => [...part.matchAll(/-(?:canvas|paper|panel|wash): (#\w+)/g)].map(([, color]) => color));
  expect([contrast('#000000', '#fff'), onLight.length, onDark.length]).toEqual([expect.closeTo(21), 7, 7]);
  const colors = fc.uint8Array({ minLength: 3, maxLength: 3 }).map((rgb) => `#${Buffer.from(rgb).toString('hex')}`);
  fc.assert(
    fc.property(colors, (color) => {
      const { brand, onBrand, light, dark } = paletteOf(color);
      const pairs = [[brand, onBrand], ...onLight.map((on) => [light, on]), ...onDark.map((on) => [dark, on])];
      expect(Math.min(...pairs.map((pair) => contrast(...pair)))).toBeGreaterThanOrEqual(4.5);
    }),
    { seed: 1, numRuns: 1000, examples: [['#ff0'], ['#fff'], ['#000'], ['#777777']] },
  );
  expect(paletteOf('#0b5cad').light).toBe('#0b5cad');
});
