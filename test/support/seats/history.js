// One seed's history. Each step has draws of its own, so that a failure can be shrunk by leaving steps out.
import { rmSync } from 'node:fs';
import { chanceOf } from './chance.js';
import { CUSTOMER_STEPS } from './customer-steps.js';
import { EPISODES } from './episodes.js';
import { LIFE_STEPS, setClock, setNetwork, setOutage } from './life-steps.js';
import { checkStanding } from './standing.js';
import { SECOND } from './time.js';
import { sell, setServiceClock, VENDOR_STEPS } from './vendor-steps.js';
import { Machine, World } from './world.js';

const STEPS = { ...CUSTOMER_STEPS, ...LIFE_STEPS, ...EPISODES };

const IN_EVERY_HISTORY = { activate: 3, launch: 3, command: 3, refresh: 3, check: 1, wait: 4, sleep: 4, renew: 1 };

/** Each history has only some of these groups, so that their steps meet often. */
const IN_SOME = {
  quitting: { quit: 2, closeLid: 1 },
  holding: { hold: 6, quit: 2 },
  moving: { deactivate: 3, activate: 6 },
  trials: { trial: 2, convertTrial: 1 },
  slips: { activateOddBuild: 2, typeNumber: 0.5 },
  shortening: { shorten: 2 },
  lateRenewals: { renewAtLastMoment: 2 },
  seatChanges: { changeSeats: 2 },
  leaseChanges: { changeLeaseRule: 2 },
  revoking: { revoke: 3 },
  freeing: { free: 3 },
  leaks: { replaceKey: 1.5, transfer: 1.5, useLeakedFile: 3 },
  variables: { handOver: 3 },
  readOnly: { readOnly: 2 },
  serviceClock: { serviceClock: 2, seatUnderFastClock: 1.5 },
  clocks: { clock: 3 },
  restores: { backUpOrRestore: 5 },
  networks: { network: 3, outage: 1, activateAsNetworkFails: 1.5, stayOffline: 1.5, deactivateAsNetworkFails: 1 },
};

/** These are as likely on a machine that has no license yet. */
const FOR_ANY_MACHINE = ['activate', 'hold', 'trial', 'activateOddBuild', 'activateAsNetworkFails'];

async function begin(setting, chance) {
  const world = new World(setting, chance);
  const shared = chance.odds(0.25) && Object.assign(world.addHome('shared'), { isShared: true });
  for (const name of ['ann', 'bob', 'cy'].slice(0, chance.pick([1, 2, 2, 3]) + (shared ? 1 : 0))) {
    world.machines.push(new Machine(world, name, (name !== 'cy' && shared) || world.addHome(name)));
  }
  if (shared) world.tell('ann and bob share a home folder');
  const kinds = Array.from({ length: chance.pick([1, 1, 2]) }, () =>
    chance.weighted({ plain: 1, checkIn: 2, floating: 1.5 }),
  );
  for (const kind of kinds) await sell(world, chance, kind);

  const isIn = (group) => (setting.groups ? setting.groups.includes(group) : chance.odds(0.3));
  const some = Object.entries(IN_SOME).flatMap(([group, steps]) => (isIn(group) ? steps : []));
  const weights = Object.assign({ hold: kinds.includes('floating') ? 5 : 0.5 }, IN_EVERY_HISTORY, ...some);
  return { world, weights };
}

/** Most troubles pass after a few steps. */
async function mend(world, chance) {
  for (const machine of world.machines) {
    if (machine.fault && chance.odds(0.25)) setNetwork(world, machine, undefined);
    if (machine.skew && chance.odds(0.2)) setClock(world, machine, 0);
  }
  if (world.outage && chance.odds(0.3)) setOutage(world, undefined);
  if (world.skew && chance.odds(0.25)) setServiceClock(world, 0);
  for (const license of world.ledger.values()) {
    if (license.key && !license.revoked && license.end < world.now && chance.odds(0.25)) {
      await VENDOR_STEPS.renew(world, chance, license);
    }
  }
}

function machineFor(world, chance, name) {
  const inUse = world.machines.filter(({ words, app }) => words.size > 0 || app);
  return chance.pick(inUse.length > 0 && !FOR_ANY_MACHINE.includes(name) && chance.odds(0.85) ? inUse : world.machines);
}

async function takeStep(world, chance, name) {
  const machine = machineFor(world, chance, name);
  if (VENDOR_STEPS[name]) {
    await VENDOR_STEPS[name](world, chance, chance.pick([...world.ledger.values()]));
    if (chance.odds(0.3) && !machine.app?.hold) await STEPS.refresh(world, chance, machine);
  } else await STEPS[name](world, chance, machine);
  await world.pass(chance.between(0, 3 * SECOND));
  await world.settle();
  if (world.violations.length === 0) await checkStanding(world);
  if (world.violations.length === 0) await mend(world, chance);
}

/** Ends at the first step that breaks a rule. `steps` are the places of the steps to take. */
export async function runHistory(setting, seed, steps) {
  await setting.service.reset();
  const { world, weights } = await begin(setting, chanceOf(seed));
  const taken = [];
  try {
    for (const place of steps) {
      if (world.violations.length > 0) break;
      const chance = chanceOf(`${seed} ${place}`);
      taken.push(place);
      await takeStep(world, chance, chance.weighted(place < 2 ? { activate: 4, hold: weights.hold } : weights));
    }
  } catch (error) {
    throw new Error(`Seed ${seed} could not go on:\n${storyOf(world)}`, { cause: error });
  } finally {
    for (const { home } of world.machines) rmSync(home.path, { recursive: true, force: true });
  }
  return { world, taken };
}

/** Leaves out each step that the failure does not need. */
export async function shrink(setting, seed, failed) {
  const [check] = failed.world.violations;
  let shortest = failed;
  for (const place of failed.taken.slice(0, -1).reverse()) {
    const fewer = shortest.taken.filter((other) => other !== place);
    const tried = await runHistory({ ...setting, premises: {} }, seed, fewer);
    if (tried.world.violations[0] === check) shortest = tried;
  }
  return shortest;
}

/** Of a run of requests and verdicts, only the first and last few are told. */
export function storyOf({ story }) {
  const isDetail = (place) => story[place]?.line.startsWith(' ');
  const isDull = (place) => [-3, -2, -1, 0, 1, 2, 3, 4].every((offset) => isDetail(place + offset));
  const stamp = (at) => new Date(at).toISOString().slice(0, 19).replace('T', ' ');
  return story
    .flatMap(({ at, line }, place) => {
      if (!isDull(place)) return `${stamp(at)}  ${line}`;
      return isDull(place - 1) ? [] : '...';
    })
    .join('\n');
}
