// What programs may rely on. Adding to the record is fine; a line that goes away breaks someone.
import { expect, test } from 'vitest';
import { loadAll } from '../src/cli/catalog.ts';
import { flagName, flagsOf } from '../src/cli/command.ts';
import * as client from '../src/client/index.ts';
import * as service from '../src/service/index.ts';
import * as issuer from '../src/issuer/index.ts';
import * as verifier from '../src/verifier/index.ts';
import * as node from '../src/verifier/node/index.ts';
import * as portable from '../src/verifier/portable.ts';
import { startService } from './support/service.js';
import { SECRETS } from './support/shops.js';
import { vendor } from './support/signing.js';
import { routesOf } from './support/staff.js';

const flagLine = ([key, { kind = 'value', choices }]) => `--${flagName(key)} (${choices?.join('|') ?? kind})`;

test('the exports, commands, flags and routes are as recorded', async () => {
  const { app } = await startService(await vendor('ec'), SECRETS);
  const entries = {
    'licsign/verifier': verifier,
    'licsign/verifier/node': node,
    'licsign/verifier/portable': portable,
    'licsign/client': client,
    'licsign/issuer': issuer,
    'licsign/service': service,
  };
  const sections = [
    ...Object.entries(entries).map(([name, exports]) => [name, Object.keys(exports)]),
    ...(await loadAll()).map((command) => [
      `licsign ${command.name} ${command.operands ?? ''}`.trim(),
      flagsOf(command).map(flagLine),
    ]),
    ['routes', routesOf(app)],
  ];
  const record = sections.map(([title, lines]) => `${[title, ...lines.sort()].join('\n  ')}\n`).join('\n');
  await expect(record).toMatchFileSnapshot('interface.txt');
});
