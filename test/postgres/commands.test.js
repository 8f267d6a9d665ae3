import { readdirSync } from 'node:fs';
import { inspect } from 'node:util';
import { openLedger } from 'licsign/issuer';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { workspace } from '../support/cli.js';
import { closedPort } from '../support/network.js';
import { PASSWORD } from '../support/postgres/cluster.js';
import { atPort, dumpOf, sharedCluster } from '../support/postgres/databases.js';
import { newDatabase } from '../support/postgres/ledgers.js';
import { begin } from '../support/serve.js';
import { startService } from '../support/service.js';
import { vendor } from '../support/signing.js';
import { startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');

/** Runs a command, checks that it hides the password, and gives its status and all that it printed. */
function commandsIn(space, env) {
  return async (command) => {
    const { status, stdout, stderr } = await begin(space, command, env).done;
    expect(stdout + stderr).not.toContain(PASSWORD);
    return `${status}: ${stdout}${stderr}`;
  };
}

test('every command that has a ledger works on PostgreSQL', async () => {
  const [space, url, smtp] = [workspace(acme), await newDatabase(), await startSmtp()];
  const licsign = commandsIn(space, { LICSIGN_LEDGER: url, LICSIGN_SMTP_URL: smtp.url });
  space.write('licsign.json', JSON.stringify({ mail: { from: 'licenses@example.com' } }));
  space.write('orders.csv', 'number,licensee\n2,Bo Example\n3,Cy Example\n');
  space.write('renewals.csv', 'number\n2\n');
  space.write('terms.xml', '<root><lic><number>4</number><expiry>2090-01-01</expiry></lic></root>');
  space.write('new.pem', (await vendor('ec')).privateKey);
  space.write('elsewhere.xml', await acme.issue({ number: '5', expiry: 'never' }));
  const steps = [
    ['list', /^[^0].*There is no ledger in postgres:\/\/vendor@/],
    ['issue --from orders.csv --days 30 --out out --dry-run', /^0.*2 would be issued/s],
    ['import elsewhere.xml --old-key keys/public.pem --dry-run', /^0/],
    ['issue --number 1 --product Atlas --email ann@example.com --seats 2 --days 30', /^0.*Created a new ledger/s],
    ['issue --from orders.csv --days 30 --out out', /^0.*Issued 2/s],
    [`sign terms.xml --ledger ${url}`, /^0.*<number>4/s],
    ['import elsewhere.xml --old-key keys/public.pem', /^0/],
    ['renew 1 --days 30', /^0.*<number>1/s],
    ['renew --from renewals.csv --expiry 2090-01-01 --out renewed', /^0.*Renewed 1/s],
    ['activate 1 --machine first', /^0.*<machine>first/s],
    ['deactivate 1 --machine first', /^0/],
    ['activation-key 1', /^0: \w{5}-/],
    ['link 1 --public-url https://licenses.example', /^0: https:\/\/licenses.example\/license\//],
    ['send 1', /^0.*ann@example.com/s],
    ['reset-clock 1', /^0.*<number>1/s],
    ['revoke 3', /^0/],
    ['revocations', /^0.*>3</s],
    ['get 1 --history', /^0.*issue.*renew.*activate.*deactivate/s],
    ['list --search example', /^0.*Bo Example.*Cy Example/s],
    ['token add ann', /^0: licsign_/],
    ['token list', /^0.*ann/s],
    ['token remove ann', /^0/],
    ['init --ledger-only', /^0.*is ready/],
    ['doctor', /ledger.*postgres:\/\/vendor@/s],
    ['backup --out backup.db', /^0.*5 licenses and 1 revocation/],
    ['reissue --key new.pem --out reissued', /^0/],
    ['restore backup.db', /^0: Restored postgres:\/\/vendor@.*kept as.*lacks later changes to: 1, 2, 4, 5/s],
    ['forget 1', /^0.*write-ahead log.*backups.*VACUUM FULL/s],
  ];
  for (const [command, outcome] of steps) expect(await licsign(command), command).toMatch(outcome);
  expect([smtp.mails.length, dumpOf(url).includes('ann@'), dumpOf(url).includes('Bo Example')]).toEqual([
    1,
    false,
    true,
  ]);
  expect(readdirSync(space.folder).filter((name) => /^(licenses\.db|postgres)/.test(name))).toEqual([]);
});

test('a URL that fails, or stands in the wrong place, is never shown with its password', async () => {
  const space = workspace(acme);
  const licsign = commandsIn(space);
  const away = atPort(sharedCluster(), await closedPort());
  for (const command of [
    `serve --port 0 --ledger ${away}`,
    `list --ledger ${away.replace(`:${PASSWORD}`, '')}?password=${PASSWORD}`,
    `issue --days 1 --ledger ${away.replace(PASSWORD, `12/${PASSWORD}`)}`,
    `issue --days 1 --ledger "${away}"`,
    `issue --days 1 --no-ledger --ledger ${away}`,
    `list ${away}`,
    `--ledger=${away} list`,
    `--ledger ${away} list`,
    `key --ledger=${away}`,
    `list --ledger ${away} --ledger ${away}`,
    `doctor --ledger ${away}`,
    `list --leger=${away}`,
    `restore ${away}`,
    `backup --out ${away} --ledger ${away}`,
  ])
    expect(await licsign(command), command).toMatch(/^[12]: /);
  expect(readdirSync(space.folder)).toEqual(['keys']);
});

test('an open ledger hides its password, serves a service, and refuses the synchronous methods', async () => {
  const ledger = await openLedger(new URL(await newDatabase()));
  const { number } = await (await startService(acme, { ledger })).issue({ plan: 'pro' });
  expect(await ledger.promises.has(number)).toBe(true);
  expect(() => ledger.has(number)).toThrow('ledger.promises');
  expect(inspect(ledger, { depth: 6, showHidden: true })).not.toContain(PASSWORD);
  await ledger.promises.close();
});

test('pg is loaded only for a URL, and no connection keeps a program from ending', async () => {
  const space = workspace();
  const program = `const issuer = require('licsign/issuer');
    issuer.openLedger(process.argv[1]).then((ledger) => ledger.promises.has('1'), (error) => error.code).then((has) => {
      const isLoaded = Object.keys(require.cache).some((path) => path.includes('pg-protocol'));
      setImmediate(() => console.log(has, isLoaded, process.getActiveResourcesInfo().filter((kind) => /TCP|Timeout/.test(kind))));
    });`;
  const outcome = (ledger) => space.execOk(process.execPath, ['-e', program, ledger], { cwd: root });
  expect(outcome(space.path('licenses.db'))).toBe('false false []\n');
  expect(outcome(await newDatabase())).toBe('false true []\n');
  // The server would wait a minute for the password.
  const withoutPassword = sharedCluster().replace(`:${PASSWORD}`, '');
  expect(space.execOk(process.execPath, ['-e', program, withoutPassword], { cwd: root, timeout: 45_000 })).toMatch(
    /^ledger-failed/,
  );
});
