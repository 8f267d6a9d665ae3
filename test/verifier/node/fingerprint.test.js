import { describe, expect, test } from 'vitest';
import { fingerprintOf } from '../../../src/verifier/node/fingerprint.ts';
import { readProperties } from '../../../src/verifier/node/properties.ts';
import { sameMachine } from '../../../src/format/terms/machine.ts';

const nothing = { read: () => '', list: () => [], run: () => '', adapters: () => [] };
const common = ({ host = 'desk-1', cpu = 'Example CPU' }) => ({
  ...nothing,
  hostname: () => host,
  processor: () => cpu,
});
const ethernet = { name: 'Ethernet', mac: '00:00:5e:00:53:10' };
const vpn = { name: 'Ethernet 3', mac: '00:05:9a:3c:7a:00', virtual: true };

// The command output below has the documented layout, with made-up values.
const SYSTEMS = {
  linux: ({ id = 'a', adapters = [ethernet], ...rest }) => ({
    ...common(rest),
    platform: 'linux',
    read: (path) =>
      path === '/etc/machine-id'
        ? id.repeat(32)
        : (adapters.find(({ name }) => path === `/sys/class/net/${name}/address`)?.mac ?? ''),
    list: (folder) =>
      folder === '/sys/class/net'
        ? adapters.map(({ name }) => name)
        : adapters.some(({ name, virtual }) => folder.endsWith(`/${name}`) && !virtual)
          ? ['address', 'device']
          : ['address'],
  }),
  darwin: ({ id = 'a', serial = 'C02EXAMPLE01', ...rest }) => ({
    ...common(rest),
    platform: 'darwin',
    run: (program, words) =>
      [program, ...words].join(' ') !== '/usr/sbin/ioreg -rd1 -c IOPlatformExpertDevice'
        ? ''
        : `+-o MacBookPro16,1  <class IOPlatformExpertDevice, id 0x100000116, registered, matched, active, busy 0 (1020 ms), retain 44>
    {
      "IOPolledInterface" = "SMCPolledInterface is not serializable"
      "manufacturer" = <"Apple Inc.">
      "IOPlatformSerialNumber" = "${serial}"
      "IOPlatformUUID" = "${id.toUpperCase().repeat(8)}-0000-5000-8000-000000000000"
      "model" = <"MacBookPro16,1">
    }\n`,
  }),
  win32: ({ id = 'a', adapters = [ethernet], ...rest }) => ({
    ...common(rest),
    platform: 'win32',
    adapters: () => adapters,
    run: (program, words) =>
      program.endsWith('\\System32\\reg.exe') && words.includes('/reg:64')
        ? `\r\nHKEY_LOCAL_MACHINE\\SOFTWARE\\Microsoft\\Cryptography\r\n    MachineGuid    REG_SZ    ${id.repeat(8)}-0000-4000-8000-000000000000\r\n\r\n`
        : '',
  }),
};

describe.each(Object.entries(SYSTEMS))('%s', (platform, system) => {
  const print = (changes = {}, product = 'Atlas') => fingerprintOf(product, readProperties(system(changes)));
  const otherCard = { adapters: [{ name: 'Ethernet', mac: '00:00:5e:00:53:20' }], serial: 'C02EXAMPLE02' };

  test('reads the properties', () => {
    expect(readProperties(system({ host: 'Desk-1.local' }))).toEqual({
      systemId: expect.stringMatching(/^a{8}[\da-f-]{24,28}$/),
      hardware: platform === 'darwin' ? 'C02EXAMPLE01' : ethernet.mac,
      hostname: 'desk-1',
      model: 'Example CPU',
    });
  });

  test.each([
    ['a new host name', { host: 'desk-2' }],
    ['a new network card', otherCard],
    ['Wi-Fi off', { adapters: [] }],
    ['a new host name and processor', { host: 'desk-2', cpu: 'Other' }],
    ['a reinstalled system', { id: 'b' }],
    ['a VPN and a new host name', { adapters: [vpn, ethernet], host: 'desk-2' }],
  ])('%s still matches', (_, changes) => {
    expect(sameMachine(print(), print(changes))).toBe(true);
  });

  test('another machine of the same model and host name does not', () => {
    expect(sameMachine(print(), print({ id: 'b', ...otherCard }))).toBe(false);
    for (const adapters of [[], [vpn], [{ name: 'eth0', mac: '02:42:ac:11:00:02' }]]) {
      expect(sameMachine(print({ adapters, serial: '0' }), print({ adapters, serial: '0', id: 'b' }))).toBe(false);
    }
  });

  test('products share no part of a fingerprint', () => {
    const [atlas, borealis] = [print(), print({}, 'Borealis')].map((text) => text.split('-').slice(1));
    expect(atlas.filter((part) => borealis.includes(part))).toEqual([]);
  });
});

test('the recipe is fixed, since licenses in the field hold its results', () => {
  expect(fingerprintOf('Atlas', readProperties(SYSTEMS.linux({})))).toBe('fp1-ba4017ce910b-f8fcaf-3b8-237-5702');
});

test('a machine with no id of its own is told to pass one', () => {
  expect(() => fingerprintOf('Atlas', readProperties({ ...common({}), platform: 'linux' }))).toThrow(
    expect.objectContaining({ code: 'no-machine-id' }),
  );
});

test('Windows falls back on PowerShell where reg.exe is blocked', () => {
  const run = (program) => (program.endsWith('powershell.exe') ? 'aaaaaaaa-0000-4000-8000-000000000000\r\n' : '');
  expect(readProperties({ ...SYSTEMS.win32({}), run })).toEqual(readProperties(SYSTEMS.win32({})));
});

test('an id that only resembles a fingerprint must be equal', () => {
  expect(sameMachine('fp1-4a5edce85b74-000000-ca7-cb4-5829', 'fp1-4a5edce85b74-000000-ca7-XYZ_-q')).toBe(false);
});
