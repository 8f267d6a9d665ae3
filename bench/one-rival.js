// A process for one rival, so that none runs among another's garbage or compiled code. Prints its peak memory, and
// milliseconds: for `import`; for `cold`, which adds the first check; or for a `warm` check after two seconds of them.
import { CHECKERS, LIST_CHECKERS, PORTABLE_CHECKERS, RELEASE_CHECKERS } from './checkers.js';

const [name, mode] = process.argv.slice(2);
const inputs = JSON.parse(process.getBuiltinModule('node:fs').readFileSync('inputs.json', 'utf8'));

async function timeEach(check, duration) {
  const start = performance.now();
  let count = 0;
  do {
    if ((await check()) !== true) throw new Error('The verdict was wrong.');
    count++;
  } while (performance.now() - start < duration);
  return (performance.now() - start) / count;
}

const prepare = { ...CHECKERS, ...PORTABLE_CHECKERS, ...LIST_CHECKERS, ...RELEASE_CHECKERS }[name];
const start = performance.now();
const check = await prepare(inputs);
if (mode !== 'import') await timeEach(check, mode === 'cold' ? 0 : 2000);
const elapsed = mode === 'warm' ? await timeEach(check, 500) : performance.now() - start;
console.log(JSON.stringify({ elapsed, megabytes: process.resourceUsage().maxRSS / 1000 }));
