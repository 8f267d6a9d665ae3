import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { browse } from '../support/browsing.js';
import { startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

/** To a browser, `localhost` is another site than 127.0.0.1. */
async function startHelpDesk(body) {
  const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end(body()));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://localhost:${server.address().port}/`;
}

test('a help desk’s link opens the license, after signing in once, and its form changes nothing', async () => {
  const { url, space, issue } = await startService(await vendor('ec'));
  await issue({ plan: 'pro', number: 'A/7 é', licensee: 'Ann Example' });
  const token = space.ok('token add bea').trim();
  const address = `${url}/admin/license?number=${encodeURIComponent('A/7 é')}`;
  let csrf;
  const helpDesk = await startHelpDesk(
    () => `<a href="${address}">License</a>
      <form method="post" action="${url}/admin/sign-out"><input name="csrf" value="${csrf}"><button>Send</button></form>`,
  );
  const { page, press, text, inspect } = await browse();
  const follow = async (...control) => {
    await page.goto(helpDesk);
    await press(...control);
  };
  const enter = async (typed) => {
    await page.getByLabel('Admin token').fill(typed);
    await press('Sign in');
  };

  await page.goto(address);
  await enter('mistyped');
  await inspect('sign-in-refused');
  await follow('License', 'link');
  expect(await text()).not.toContain('Ann Example');
  await enter('mistyped');
  await enter(token);
  expect([page.url(), await text()]).toEqual([address, expect.stringContaining('Ann Example')]);

  // Even with the session's own form token.
  csrf = await page.locator('[name=csrf]').first().inputValue();
  await follow('Send');
  expect(await text()).toContain('sent from another site');
  await follow('License', 'link');
  expect([page.url(), await text()]).toEqual([address, expect.stringContaining('Ann Example')]);

  space.ok('token remove bea');
  await follow('License', 'link');
  expect(await text()).toContain('Sign in');
});
