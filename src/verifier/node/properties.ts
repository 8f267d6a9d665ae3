// What a machine says of itself. Every source here can be read without administrator rights.
import type { System } from './system.js';

export interface MachineProperties {
  /** Tells machines apart. */
  systemId: string | undefined;
  /** Tells machines apart: a built-in network address, or a Mac's serial number. */
  hardware: string | undefined;
  hostname: string | undefined;
  model: string | undefined;
}

// VPN clients and hypervisors give these host-side adapters the same address on many machines.
const VIRTUAL_NAME = /vpn|virtual|vmware|vmnet|vbox|vethernet|hyper-v|tap|tun|bluetooth|loopback/i;
const VIRTUAL_ADDRESS = /^(00:00:00|00:05:9a|00:09:0f|00:50:56:c0|00:ff)/;

/** Those that a maker assigned, lowest first. Random and software-made ones set the "local" bit. */
function builtIn(addresses: string[]): string[] {
  return addresses
    .map((address) => address.toLowerCase())
    .filter((address) => /^[\da-f][048c](:[\da-f]{2}){5}$/.test(address) && !VIRTUAL_ADDRESS.test(address))
    .sort();
}

/** Images and boards without an id report all zeros or all ones. */
function isRealId(id: string): boolean {
  return !/^([0-]*|[f-]*)$/i.test(id);
}

/** What a system offers, the first choice first. */
interface Readings {
  ids: string[];
  hardware: string[];
}

function linux(system: System): Readings {
  // Unlike the list of adapters that are up, sysfs keeps an adapter that is switched off.
  const addresses = system
    .list('/sys/class/net')
    .map((name) => `/sys/class/net/${name}`)
    .filter((folder) => system.list(folder).includes('device'))
    .map((folder) => system.read(`${folder}/address`));
  const ids = ['/etc/machine-id', '/var/lib/dbus/machine-id'].map((path) => system.read(path));
  return { ids: ids.filter((id) => /^[\da-f]{32}$/.test(id)), hardware: builtIn(addresses) };
}

function macOS(system: System): Readings {
  const registry = system.run('/usr/sbin/ioreg', ['-rd1', '-c', 'IOPlatformExpertDevice']);
  const entries = (name: string): string[] => new RegExp(`"${name}" = "([^"]+)"`).exec(registry)?.slice(1) ?? [];
  // Virtual machines and replaced boards report placeholders such as "0" and "System Serial#".
  const serials = entries('IOPlatformSerialNumber').filter((serial) => /^[A-Z\d]{8,}$/.test(serial));
  return { ids: entries('IOPlatformUUID'), hardware: serials };
}

/** By its full path, as Windows would first look in the current folder. */
function runOnWindows(system: System, program: string, parameters: string[]): string {
  return system.run(`${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\${program}`, parameters);
}

function powerShell(system: System, script: string): string {
  return runOnWindows(system, 'WindowsPowerShell\\v1.0\\powershell.exe', [
    '-NoProfile',
    '-NonInteractive',
    '-Command',
    script,
  ]);
}

function machineGuid(system: System): string[] {
  // Both ask for the 64-bit registry, where the key is.
  const key = 'SOFTWARE\\Microsoft\\Cryptography';
  const script = `[Microsoft.Win32.RegistryKey]::OpenBaseKey('LocalMachine', 'Registry64').OpenSubKey('${key}').GetValue('MachineGuid')`;
  const guid = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;
  // A common company policy blocks reg.exe, and not the registry itself.
  const found =
    guid.exec(runOnWindows(system, 'reg.exe', ['query', `HKLM\\${key}`, '/v', 'MachineGuid', '/reg:64'])) ??
    guid.exec(powerShell(system, script));
  return found ? [found[0]] : [];
}

/** Every adapter of a Windows machine, connected or not. Asking takes about a second. */
function allWindowsAddresses(system: System): string[] {
  const script = 'Get-NetAdapter -Physical | ForEach-Object { $_.PermanentAddress; $_.MacAddress }';
  const listed = powerShell(system, script) || runOnWindows(system, 'getmac.exe', ['/v', '/fo', 'csv', '/nh']);
  // An address stands alone on its line, or in quotes. A transport's name holds hex digits too.
  const addresses = listed
    .split(/\r?\n/)
    .filter((line) => !VIRTUAL_NAME.test(line))
    .flatMap((line) => line.split('"').filter((cell) => /^([\da-f]{2}-?){6}$/i.test(cell.trim())));
  return builtIn(addresses.map((address) => address.trim().replace(/(\w\w)-?(?=\w)/g, '$1:')));
}

function windows(system: System): Readings {
  const ids = machineGuid(system);
  const up = builtIn(system.adapters().flatMap(({ name, mac }) => (VIRTUAL_NAME.test(name) ? [] : [mac])));
  return { ids, hardware: up.length > 0 || ids.some(isRealId) ? up : allWindowsAddresses(system) };
}

function readingsOf(system: System): Readings {
  if (system.platform === 'win32') return windows(system);
  return system.platform === 'darwin' ? macOS(system) : linux(system);
}

function propertiesOf(system: System, id: string | undefined, hardware: string | undefined): MachineProperties {
  return {
    systemId: id?.toLowerCase(),
    hardware,
    // The domain part follows the network that the machine is on.
    hostname: system.hostname().toLowerCase().split('.')[0],
    model: system.processor().trim(),
  };
}

export function readProperties(system: System): MachineProperties {
  const { ids, hardware } = readingsOf(system);
  return propertiesOf(system, ids.find(isRealId), hardware[0]);
}

export interface OtherReadings {
  /** This machine by each of its built-in adapters, since any of them may have been the one that was bound. */
  byAdapter: MachineProperties[];
  /** This machine by its placeholder id, if it has one. Version 0.1.0 made fingerprints of those. */
  byPlaceholder: MachineProperties[];
}

export function readOthers(system: System): OtherReadings {
  const { ids, hardware } = readingsOf(system);
  const addresses = system.platform === 'win32' ? [...hardware, ...allWindowsAddresses(system)] : hardware;
  const placeholders = ids.filter((id) => !isRealId(id));
  return {
    byAdapter: addresses.map((address) => propertiesOf(system, ids.find(isRealId), address)),
    byPlaceholder: placeholders.map((id) => propertiesOf(system, id, hardware[0])),
  };
}
