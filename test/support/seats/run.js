// Runs seeded histories of real clients against a real service, and checks the rules in rules.js after each step.
//
//     node test/support/seats/run.js --histories 20000
//     node test/support/seats/run.js --seed 417 --histories 1
//
// --client and --service each name a build's dist folder. --waive names checks that a build is known to fail, and
// --find the one check to make, until it fails. --groups names the groups of steps in history.js that every history has.
// --database is the URL of a PostgreSQL database to use as the ledger. Each history empties it.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { root } from '../../../scripts/project.js';
import { runHistory, shrink, storyOf } from './history.js';
import { takeOverHost } from './host.js';
import { CHECKS } from './rules.js';
import { openService } from './service.js';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    client: text(join(root, 'dist')),
    service: text(join(root, 'dist')),
    seed: text(process.env.SEATS_SEED ?? '1'),
    histories: text(process.env.SEATS_HISTORIES ?? '400'),
    steps: text(process.env.SEATS_STEPS ?? '16'),
    waive: text(''),
    find: { type: 'string' },
    database: { type: 'string' },
    groups: { type: 'string' },
    'no-shrink': { type: 'boolean' },
    json: { type: 'boolean' },
  },
});

function countIn(name) {
  if (!/^\d+$/.test(flags[name])) throw new Error(`--${name} must be a whole number, not "${flags[name]}".`);
  return Number(flags[name]);
}

/** Gives how often each check's premise held, and for each check that failed its seeds and one story. */
async function simulate(setting) {
  const steps = Array.from({ length: countIn('steps') }, (_, place) => place);
  const failures = {};
  for (let seed = countIn('seed'); seed < countIn('seed') + countIn('histories'); seed++) {
    const history = await runHistory(setting, seed, steps);
    const [check] = history.world.violations;
    if (!check) continue;
    if (!failures[check]) {
      const { world } = flags['no-shrink'] ? history : await shrink(setting, seed, history);
      failures[check] = { rule: CHECKS[check].rule, seeds: [], story: storyOf(world) };
    }
    failures[check].seeds.push(seed);
    if (flags.find) break;
  }
  return { premises: setting.premises, failures };
}

function print({ premises, failures }) {
  for (const [check, { seeds, story }] of Object.entries(failures))
    console.log(`${check}, seed ${seeds[0]}\n${story}\n`);
  for (const [check, { rule }] of Object.entries(CHECKS)) {
    const seeds = failures[check]?.seeds;
    const broken = seeds ? `, broken in ${seeds.length}: seeds ${seeds.slice(0, 8).join(' ')}` : '';
    console.log(`rule ${rule} ${check}: checked ${premises[check] ?? 0} times${broken}`);
  }
  process.exitCode = Object.keys(failures).length > 0 ? 1 : 0;
}

takeOverHost();
const { createLicenseClient } = await import(pathToFileURL(resolve(flags.client, 'client.js')));
const folder = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'licsign-seats-'));
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
const service = await openService(resolve(flags.service), folder, flags.database);
const waived = flags.find ? Object.keys(CHECKS).filter((check) => check !== flags.find) : flags.waive.split(',');
const groups = flags.groups?.split(',');
const outcome = await simulate({ createLicenseClient, service, folder, waived, groups, premises: {} });
await service.close();
if (flags.json) console.log(JSON.stringify(outcome));
else print(outcome);
