// Timing and printing. Rivals take turns, so that a change in the machine's load falls on all alike.
import { spawnSync } from 'node:child_process';

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

export async function milliseconds(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** For work in this process alone. Other programs on the machine disturb it less. */
export async function cpuMilliseconds(action) {
  const start = process.cpuUsage();
  await action();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** `rivals` maps a name to a function that gives one sample. Resolves to each one's samples. */
async function takeTurns(rounds, rivals) {
  const samples = mapValues(rivals, () => []);
  for (let round = 0; round < rounds; round++) {
    for (const [name, sample] of Object.entries(rivals)) samples[name].push(await sample());
  }
  return samples;
}

export async function medians(rounds, rivals) {
  return mapValues(await takeTurns(rounds, rivals), median);
}

/**
 * For samples that are objects. `figures` maps each property to its `[name, unit]`. A rival may lack a property,
 * and ratios are to the first that has it.
 */
export async function printMedians(title, rounds, rivals, figures) {
  const samples = Object.entries(await takeTurns(rounds, rivals));
  for (const [property, [name, unit]] of Object.entries(figures)) {
    const having = Object.fromEntries(samples.filter(([, [first]]) => property in first));
    const values = mapValues(having, (taken) => median(taken.map((sample) => sample[property])));
    print(`${title}: ${name}`, unit, values, Object.keys(values)[0]);
  }
}

/** Runs Node to its end. A run that fails is no measurement. */
export function node(words, options) {
  const result = spawnSync(process.execPath, words, { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  if (result.status !== 0) throw new Error(`node ${words.join(' ')} ended with ${result.status}:\n${result.stderr}`);
  return result;
}

export function ensure(holds, what) {
  if (!holds) throw new Error(`The benchmark is not measuring what it should: ${what}.`);
}

/** Prints each figure, and its ratio to the one named `base`. */
export function print(title, unit, figures, base) {
  console.log(`\n${title}`);
  for (const [name, value] of Object.entries(figures)) {
    const figure = `${value >= 100 ? Math.round(value) : value.toPrecision(3)} ${unit}`;
    const ratio = base ? `${(value / figures[base]).toFixed(2)}x` : '';
    console.log(`  ${name.padEnd(50)}${figure.padStart(14)}${ratio.padStart(10)}`);
  }
}
