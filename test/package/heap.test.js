// Any input is answered under a 128 MB heap.
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { encryptLicense, signRevocations } from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { HOSTILE } from '../support/hostile.js';
import { FORMATS, vendor } from '../support/signing.js';

const acme = await vendor();
const MIB = 1024 * 1024;
const program = fileURLToPath(new URL('../support/small-heap.js', import.meta.url));

function answers(space, entry, role) {
  const printed = space.execOk(process.execPath, ['--max-old-space-size=128', program, entry, role, 'files']);
  return Object.fromEntries(jsonLines(printed));
}

const PIECES = [
  '<a/>',
  '<a>b</a>',
  '<a/>b',
  '<a b="" c="" d="" e=""/>',
  '<?a?>b',
  '<!---->\r',
  '\r',
  '\r\n',
  '>',
  '&lt;',
  'Ж',
  'A',
];
const filled = (file, before, piece, size) =>
  file.replace(before, () => piece.repeat(Math.floor((size - file.length) / Buffer.byteLength(piece))) + before);

test.each(['licsign/verifier', 'licsign/verifier/portable'])('licenses of 1 MiB, in %s', async (entry) => {
  const space = workspace(acme);
  for (const format of FORMATS) {
    const file = await acme.issue({ expiry: 'never' }, { format });
    PIECES.forEach((piece, index) =>
      space.write(`files/${format} ${index}`, filled(file, '</expiry>', piece, MIB).replace('never', '')),
    );
    for (const [name, build] of Object.entries(HOSTILE)) space.write(`files/${format} ${name}`, build(file, 1_000_000));
    const quoted = file.replace('<license>', `<license xmlns:a='${'"'.repeat(5000)}'>`);
    space.write(`files/${format} quotes`, filled(quoted, '</lic>', '<a:b/>', 10_000));
  }
  const found = answers(space, entry, 'license');
  expect(new Set(Object.values(found))).toEqual(new Set(['bad-signature', 'malformed', 'too-large']));
  expect([found['xmldsig quotes'], found['simple 0']]).toEqual(['too-large', 'too-large']);
});

test.each(['<a/>', '<number>1</number>', '<number>Ж</number>', '\r', '&lt;'])(
  'a list of 64 MiB of %j',
  async (piece) => {
    const space = workspace(acme);
    const list = await signRevocations(['1', '2'], acme);
    space.write('files/a', filled(list, '<number>2', piece, 64 * MIB).replace('>2<', '>3<'));
    expect(answers(space, 'licsign/verifier', 'list')).toEqual({ a: 'bad-revocations' });
  },
);

test('encrypted files of up to 64 MiB', async () => {
  const space = workspace(acme);
  const file = await encryptLicense('x', 'a');
  space.write('files/elements', filled(file, '</CipherData>', '<a/>', 16 * MIB));
  space.write('files/few elements', filled(file, '</CipherData>', '<a/>', MIB));
  space.write('files/genuine', await encryptLicense(Buffer.alloc(32 * MIB), 'a'));
  space.write('files/letters', filled(file, '</CipherValue>', 'AAAЖ', 64 * MIB));
  space.write('files/line ends', filled(file, '</CipherValue>', '\r\n', 64 * MIB));
  expect(answers(space, 'licsign/verifier', 'encrypted')).toEqual({
    elements: 'too-large',
    'few elements': 'too-large',
    genuine: `${32 * MIB} bytes`,
    letters: 'malformed',
    'line ends': '1 bytes',
  });
});
