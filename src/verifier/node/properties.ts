// What a machine says of itself. Every source here can be read without administrator rights.
import { readdirSync, readFileSync } from 'node:fs';
import { cpus, hostname, networkInterfaces } from 'node:os';

export interface MachineProperties {
  /** Tells machines apart. */
  systemId: string | undefined;
  /** Tells machines apart: a built-in network address, or a Mac's serial number. */
  hardware: string | undefined;
  hostname: string | undefined;
  model: string | undefined;
}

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

function attempt<T>(action: () => T, fallback: T): T {
  try {
    return action();
  } catch {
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
        process.getBuiltinModule('node:child_process').execFileSync(program, parameters, {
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
  processor: () => cpus()[0]?.model ?? '',
};

// VPN clients and hypervisors give these host-side adapters the same address on many machines.
const VIRTUAL_NAME = /vpn|virtual|vmware|vmnet|vbox|vethernet|hyper-v|tap|tun|bluetooth|loopback/i;
const VIRTUAL_ADDRESS = /^(00:00:00|00:05:9a|00:09:0f|00:50:56:c0|00:ff)/;

/** The lowest of the addresses that a maker assigned. Random and software-made ones set the "local" bit. */
function lowestAddress(addresses: string[]): string | undefined {
  return addresses
    .map((address) => address.toLowerCase())
    .filter((address) => /^[\da-f][048c](:[\da-f]{2}){5}$/.test(address) && !VIRTUAL_ADDRESS.test(address))
    .sort()[0];
}

function linux(system: System): Partial<MachineProperties> {
  // Unlike the list of adapters that are up, sysfs keeps an adapter that is switched off.
  const addresses = system
    .list('/sys/class/net')
    .map((name) => `/sys/class/net/${name}`)
    .filter((folder) => system.list(folder).includes('device'))
    .map((folder) => system.read(`${folder}/address`));
  return {
    systemId: ['/etc/machine-id', '/var/lib/dbus/machine-id']
      .map((path) => system.read(path))
      .find((id) => /^[\da-f]{32}$/.test(id)),
    hardware: lowestAddress(addresses),
  };
}

function macOS(system: System): Partial<MachineProperties> {
  const registry = system.run('/usr/sbin/ioreg', ['-rd1', '-c', 'IOPlatformExpertDevice']);
  const entry = (name: string): string | undefined => new RegExp(`"${name}" = "([^"]+)"`).exec(registry)?.[1];
  const serial = entry('IOPlatformSerialNumber');
  // Virtual machines and replaced boards report placeholders such as "0" and "System Serial#".
  return { systemId: entry('IOPlatformUUID'), hardware: /^[A-Z\d]{8,}$/.test(serial ?? '') ? serial : undefined };
}

function machineGuid(system: System): string | undefined {
  // Full paths, as Windows would first look in the current folder. Both ask for the 64-bit registry, where the key is.
  const folder = `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32`;
  const key = 'SOFTWARE\\Microsoft\\Cryptography';
  const find = (output: string): string | undefined => /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/i.exec(output)?.[0];
  return (
    find(system.run(`${folder}\\reg.exe`, ['query', `HKLM\\${key}`, '/v', 'MachineGuid', '/reg:64'])) ??
    // A common company policy blocks reg.exe, and not the registry itself.
    find(
      system.run(`${folder}\\WindowsPowerShell\\v1.0\\powershell.exe`, [
        '-NoProfile',
        '-NonInteractive',
        '-Command',
        `[Microsoft.Win32.RegistryKey]::OpenBaseKey('LocalMachine', 'Registry64').OpenSubKey('${key}').GetValue('MachineGuid')`,
      ]),
    )
  );
}

function windows(system: System): Partial<MachineProperties> {
  const physical = system.adapters().filter(({ name }) => !VIRTUAL_NAME.test(name));
  return { systemId: machineGuid(system), hardware: lowestAddress(physical.map(({ mac }) => mac)) };
}

function idsOf(system: System): Partial<MachineProperties> {
  if (system.platform === 'win32') return windows(system);
  return system.platform === 'darwin' ? macOS(system) : linux(system);
}

export function readProperties(system: System): MachineProperties {
  const { systemId, hardware } = idsOf(system);
  return {
    systemId: systemId?.toLowerCase(),
    hardware,
    // The domain part follows the network that the machine is on.
    hostname: system.hostname().toLowerCase().split('.')[0],
    model: system.processor().trim(),
  };
}
