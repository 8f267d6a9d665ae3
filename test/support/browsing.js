// The service's pages in Chromium. LICSIGN_SCREENSHOTS names a folder for a picture of each page that is inspected.
import { createServer } from 'node:net';
import { join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { findProgram } from './programs.js';

const LOOKS = { wide: [1100, 'light'], phone: [360, 'dark'] };

/** The service must know its address before it listens. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** `looks` are names with a width and a colour scheme. The other settings are those of Playwright's `newPage`. */
export async function browse({ looks = LOOKS, ...settings } = {}) {
  const browser = await chromium.launch({ executablePath: findProgram('chromium'), args: ['--disable-gpu'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage(settings);
  const [hosts, complaints] = [new Set(), []];
  page.on('request', (request) => hosts.add(new URL(request.url()).hostname));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));

  /** In each look, axe finds nothing and nothing is wider than the screen. */
  async function inspect(name) {
    expect([[...hosts].filter((host) => host && host !== '127.0.0.1'), complaints]).toEqual([[], []]);
    await page.evaluate(axe.source);
    for (const [look, [width, colorScheme]] of Object.entries(looks)) {
      await page.setViewportSize({ width, height: 500 });
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate('axe.run({ preload: false })');
      expect(violations.map(({ id, nodes }) => `${name} ${look} ${id} ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth'), name).toBeLessThanOrEqual(width);
      const folder = process.env.LICSIGN_SCREENSHOTS;
      if (folder)
        await page.screenshot({ path: join(folder, `${name}-${look}.png`), fullPage: true, caret: 'initial' });
    }
  }

  /** By keyboard, and on to the page that it leads to. */
  const press = (name, role = 'button') =>
    Promise.all([page.waitForEvent('load'), page.getByRole(role, { name }).first().press('Enter')]);
  return { page, inspect, press, text: () => page.locator('main').innerText() };
}
