import { describe, expect, test } from 'vitest';
import { fingerprintOf } from '../../../src/verifier/node/fingerprint.ts';
import { readProperties } from '../../../src/verifier/node/properties.ts';
import { thisMachine } from '../../../src/verifier/node/this-machine.ts';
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

describe('a machine that has changed', () => {
  const wifi = { name: 'Wi-Fi', mac: '00:00:5e:00:53:01' };
  const print = (system) => fingerprintOf('Atlas', readProperties(system));
  const fits = (licensed, system) => thisMachine(system).matching('Atlas', licensed) !== undefined;
  // In the documented layouts, with made-up values.
  const LISTINGS = {
    'powershell.exe': '00005E005301\r\n02-11-22-33-44-55\r\n00005E005310\r\n00-00-5E-00-53-10\r\n',
    'getmac.exe':
      '"Wi-Fi","Example Wireless","00-00-5E-00-53-01","\\Device\\Tcpip_{00000000-0000-4000-8000-00005E005320}"\r\n' +
      '"Ethernet","Example Gigabit","00-00-5E-00-53-10","Media disconnected"\r\n"Ethernet 2","Example","Disabled","Disconnected"\r\n',
  };
  function windows(program, changes) {
    const system = SYSTEMS.win32(changes);
    const run = (path, words) =>
      path.endsWith(program) && !words.join().includes('MachineGuid') ? LISTINGS[program] : system.run(path, words);
    return { ...system, run };
  }

  test.each(Object.keys(LISTINGS))('Windows agrees by any built-in adapter that %s lists', (program) => {
    const bound = print(SYSTEMS.win32({}));
    for (const adapters of [[wifi], []]) expect(fits(bound, windows(program, { host: 'desk-2', adapters }))).toBe(true);
    expect(fits(bound, windows(program, { id: 'b', adapters: [] }))).toBe(true);
    const stranger = print(SYSTEMS.win32({ id: 'b', adapters: [{ name: 'Ethernet', mac: '00:00:5e:00:53:20' }] }));
    expect(fits(stranger, windows(program, { adapters: [wifi] }))).toBe(false);
  });

  test('Linux agrees after a rename, with an added adapter that sorts first', () => {
    expect(fits(print(SYSTEMS.linux({})), SYSTEMS.linux({ host: 'desk-2', adapters: [wifi, ethernet] }))).toBe(true);
  });

  test.each([{ adapters: [] }, { cpu: '' }, { adapters: [], cpu: '' }])('%j is no difference', (unread) => {
    const [whole, partial] = [print(SYSTEMS.win32({})), print(SYSTEMS.win32({ ...unread, host: 'desk-2' }))];
    expect([sameMachine(whole, partial), sameMachine(partial, whole)]).toEqual([true, true]);
  });

  test.each(['0', 'f'])('an id of all %s is no id, though a license that holds one keeps running', (id) => {
    const system = SYSTEMS.linux({ id, adapters: [] });
    expect(() => print(system)).toThrow(expect.objectContaining({ code: 'no-machine-id' }));
    const released = fingerprintOf('Atlas', { ...readProperties(system), systemId: id.repeat(32) });
    expect([fits(released, system), fits(released, SYSTEMS.linux({ id, adapters: [], host: 'desk-2' }))]).toEqual([
      true,
      false,
    ]);
  });
});
