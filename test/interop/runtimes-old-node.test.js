// The verifier runs from Node 16 on. The CLI runs wherever `engines` says, and elsewhere says why not.
import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { machineFingerprint } from '../../dist/verifier-node.js';
import { manifest } from '../../scripts/project.js';
import { pack } from '../package/tarballs.js';
import { appWith, everyCheck, EXPECTED, EXTENSIONS, program } from './runtime-app.js';
import { expectVendorToWork } from './runtime-vendor.js';

const tarballs = pack();
const CLI = `node_modules/licsign/${manifest.bin.licsign}`;
const GUID = '0a1b2c3d-1111-2222-3333-444455556666';

function appOnNode(version, skip, ...more) {
  const space = appWith(tarballs, { install: [`node@${version}`, ...more], skip });
  const node = space.path('node_modules/.bin/node');
  expect(space.execOk(node, '--version').trim()).toBe(`v${version}`);
  return { space, node };
}

/** Linux is read from files alone. So the program is told that it is on Windows, where a script stands in for reg.exe. */
function fingerprintFromChild(space, node, loading) {
  chmodSync(
    space.write('Windows\\System32\\reg.exe', `#!/bin/sh\necho '    MachineGuid    REG_SZ    ${GUID}'\n`),
    0o755,
  );
  space.write('windows.cjs', "Object.defineProperty(process, 'platform', { value: 'win32' });");
  const body = "console.log(node.machineFingerprint({ product: 'Atlas' }));";
  const file = space.write(`child.${EXTENSIONS[loading]}`, program(loading, { node: 'licsign-verifier/node' }, body));
  return space.execOk(node, ['--require', './windows.cjs', file], { env: { SystemRoot: space.path('Windows') } });
}

const idPart = (fingerprint) => fingerprint.split('-')[1];

test.for(['16.0.0', '18.0.0', '20.9.0', '22.2.0'])(
  'Node %s runs the verifier, and the CLI declines',
  (version, { skip }) => {
    const { space, node } = appOnNode(version, skip);
    for (const [loading, extension] of Object.entries(EXTENSIONS)) {
      const file = space.write(`main.${extension}`, everyCheck(loading, 'licsign-verifier'));
      expect(JSON.parse(space.execOk(node, [file])), loading).toEqual(EXPECTED);
      expect(idPart(fingerprintFromChild(space, node, loading))).toBe(
        idPart(machineFingerprint({ product: 'Atlas', id: GUID })),
      );
    }
    const { status, stdout, stderr } = space.exec(node, [CLI, 'list']);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(`needs Node ${manifest.engines.node}, and this is ${version}. Install a current Node.`);
  },
);

const LOWEST = manifest.engines.node.split(' || ').map((range) => `${range.replace(/^\D+/, '')}.0`);

test.for(LOWEST)('Node %s, the lowest of its line in `engines`, runs the CLI and the issuer', (version, { skip }) => {
  const { space, node } = appOnNode(version, skip, tarballs.licsign);
  expectVendorToWork(space, (words) => {
    const { status, stdout, stderr } = space.exec(node, [CLI, ...words]);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/\(node:\d+\)/);
    return stdout;
  });
  for (const [loading, extension] of Object.entries(EXTENSIONS)) {
    const body = "issuer.openLedger('licenses.db').then((ledger) => console.log(ledger.get('1').license.number));";
    const file = space.write(`issuer.${extension}`, program(loading, { issuer: 'licsign/issuer' }, body));
    expect(space.execOk(node, [file]).trim()).toBe('1');
  }
});
