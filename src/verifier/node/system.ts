import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { cpus, hostname, networkInterfaces } from 'node:os';

/** The operating system, as far as it is asked. What is missing or fails gives "" or []. */
export interface System {
  platform: string;
  read(path: string): string;
  list(folder: string): string[];
  run(program: string, parameters: string[]): string;
  /** The network adapters that are up. */
  adapters(): { name: string; mac: string }[];
  hostname(): string;
  processor(): string;
}

/** The system may refuse or lack anything. A mistake in this code is not hidden with that. */
function attempt<T>(action: () => T, fallback: T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof TypeError || error instanceof ReferenceError) throw error;
    return fallback;
  }
}

export const thisSystem: System = {
  platform: process.platform,
  read: (path) => attempt(() => readFileSync(path, 'utf8').trim(), ''),
  list: (folder) => attempt(() => readdirSync(folder), []),
  run: (program, parameters) =>
    attempt(
      () =>
        execFileSync(program, parameters, {
          encoding: 'utf8',
          timeout: 10_000,
          windowsHide: true,
          stdio: ['ignore', 'pipe', 'ignore'],
        }),
      '',
    ),
  adapters: () =>
    Object.entries(attempt(networkInterfaces, {})).map(([name, addresses]) => ({
      name,
      mac: addresses?.[0]?.mac ?? '',
    })),
  hostname: () => attempt(hostname, ''),
  processor: () => attempt(cpus, [])[0]?.model ?? '',
};
