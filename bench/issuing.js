import { createPrivateKey } from 'node:crypto';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SignedXml } from 'xml-crypto';
import { cli } from '../scripts/project.js';
import { ensure, mapValues, medians, milliseconds, node, print } from './measure.js';
import { RAW_SIGNING, rawSigning } from './raw-signing.js';

const DAY = 86400000;
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';

/** Issues `count` licenses, whose expiry dates are spread over three years, into the ledger `count`.db. */
export async function issueRows({ folder }, count, program = cli) {
  const rows = Array.from({ length: count }, (_, index) => {
    const expiry = new Date(Date.now() + (2 + (index % 1095)) * DAY).toISOString().slice(0, 10);
    return `N${index},${expiry},Atlas,Example ${index} Ltd,it${index}@example.com,Pro,14,yes,25\n`;
  });
  const header = 'number,expiry,product,licensee,email,edition,graceDays,feature:export,feature:projects\n';
  writeFileSync(join(folder, 'orders.csv'), header + rows.join(''));
  rmSync(join(folder, `${count}.db`), { force: true });

  const watch = ['--require', fileURLToPath(new URL('peak-memory.cjs', import.meta.url))];
  const words = [...watch, program, 'issue', '--from', 'orders.csv', '--out', 'out', '--ledger', `${count}.db`];
  let peak;
  const time = await milliseconds(() => (peak = Number(node(words, { cwd: folder }).stdout)));
  ensure(readdirSync(join(folder, 'out')).length === count, 'files are missing');
  rmSync(join(folder, 'out'), { recursive: true });
  return { rate: (count * 1000) / time, megabytes: peak / 1e6 };
}

export async function bulk(subject) {
  const key = createPrivateKey(subject.privateKey);
  const signWithXmlCrypto = () => {
    const signer = new SignedXml({
      privateKey: key,
      signatureAlgorithm: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
      canonicalizationAlgorithm: EXCLUSIVE,
    });
    const digestAlgorithm = 'http://www.w3.org/2001/04/xmlenc#sha256';
    signer.addReference({ xpath: '/*/lic', transforms: [EXCLUSIVE], digestAlgorithm });
    signer.computeSignature(`<license>${subject.signed}</license>`);
    return signer.getSignedXml();
  };
  const figures = await medians(3, {
    [RAW_SIGNING]: () => rawSigning(key, subject.signed),
    'licsign issue --from, with files and ledger': async () => (await issueRows(subject, 10_000)).rate,
    'xml-crypto in a loop, no files': async () =>
      500_000 / (await milliseconds(() => Array.from({ length: 500 }, signWithXmlCrypto))),
  });
  print('Issuing 10,000 licenses', 'a second', figures, RAW_SIGNING);
}

export async function scale(subject) {
  const runs = { '10,000 rows': await issueRows(subject, 10_000), '100,000 rows': await issueRows(subject, 100_000) };
  const times = mapValues(runs, ({ rate }) => 1000 / rate);
  const peaks = mapValues(runs, ({ megabytes }) => megabytes);
  print('Time for each license', 'ms', times, '10,000 rows');
  print('Peak memory', 'MB', peaks);

  // `get` needs a license to find, so the smallest ledger holds one.
  await issueRows(subject, 1);
  for (const words of ['list --expiring 30', 'get N0']) {
    const on = (ledger) => () =>
      milliseconds(() => node([cli, ...words.split(' '), '--ledger', ledger], { cwd: subject.folder }));
    const figures = await medians(21, { '1 license': on('1.db'), '100,000 licenses': on('100000.db') });
    print(`licsign ${words}, whole process`, 'ms', figures, '1 license');
  }
}
