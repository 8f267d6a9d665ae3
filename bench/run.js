// npm run bench [-- NAME...]
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { installApp } from './app.js';
import { bundle } from './bundle.js';
import { cold, command, growth, portable, repairs, warm } from './checking.js';
import { desk } from './desk.js';
import { bulk, scale } from './issuing.js';
import { released } from './released.js';
import { revoked } from './revoked.js';
import { postgres, seats, service } from './service.js';
import { soak } from './soak.js';
import { makeSubject } from './subject.js';

const BENCHMARKS = {
  bundle,
  warm,
  cold,
  portable,
  command,
  revoked,
  growth,
  repairs,
  bulk,
  scale,
  released,
  service,
  seats,
  postgres,
  soak,
  desk,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!names.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`Name any of: ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${process.platform}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
const folder = mkdtempSync(join(tmpdir(), 'licsign-bench-'));
try {
  const subject = await makeSubject(folder);
  installApp(folder);
  for (const name of names) await BENCHMARKS[name](subject);
} finally {
  rmSync(folder, { recursive: true });
}
