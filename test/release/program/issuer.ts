import { importLicense, issueBulk, issueLicense, previewImport, readUsers, signLicense } from 'licsign/issuer';
import type {
  BulkOptions,
  BulkReport,
  ImportOptions,
  IssuedLicense,
  IssueOptions,
  SignedLicense,
  Signer,
  SigningOptions,
  Terms,
} from 'licsign/issuer';
import { show, showFailure } from './show.js';

export const TERMS: Terms = {
  number: '1001',
  expiry: new Date('2090-12-31T12:00:00Z'),
  days: undefined,
  product: 'Atlas',
  licensee: 'Ann Example',
  email: 'ann@example.com',
  edition: 'Pro',
  start: '01/02/2020',
  graceDays: '14',
  updatesUntil: '2080-01-01',
  minVersion: '2',
  maxVersion: '3',
  seats: undefined,
  machine: 'desk',
  features: { export: true, beta: false, projects: 25, tier: 'gold' },
  fields: { order: 7, region: 'north' },
  users: ['ann', { name: 'bob', password: 'example' }],
};

export async function useIssuer(signer: Signer): Promise<void> {
  const warnings: string[] = [];
  const signing: SigningOptions = {
    signer,
    format: 'simple',
    armor: true,
    allowWeakKey: false,
    dateOrder: 'dmy',
    onWarning: (message) => warnings.push(message),
  };
  const options: IssueOptions = { ...signing, ledger: undefined };
  const issued: IssuedLicense = await issueLicense(TERMS, options);
  const format: 'xmldsig' | 'simple' = issued.format;
  show('issue', issued.created, format, issued.keyId.length, issued.text.split('\n')[0], issued.license.start);
  await showFailure('no expiry', () => issueLicense({}, options));

  const xml = '<root><lic><number>7</number><expiry>2001-01-01</expiry><Edition>x</Edition></lic></root>';
  const typed: SignedLicense = await signLicense(new TextEncoder().encode(xml), {
    ...signing,
    format: 'xmldsig',
    allowFields: ['Edition'],
    encoding: 'utf-8',
  });
  show('sign', typed.license.fields, warnings.length > 0);
  show(
    'users',
    readUsers('name,password\nann,example\n', { encoding: 'utf-8' }).map(({ name, password }) => [name, password]),
  );

  const old = await issueLicense({ number: '8', expiry: 'never', fields: { buyer: 'Bob' } }, { signer });
  const importing: ImportOptions = {
    signer,
    oldKey: signer.publicKey,
    map: {},
    expiry: '2090-01-01',
    product: 'Atlas',
  };
  const preview = await previewImport(old.text, importing);
  show('import', preview.product, preview.fields, (await importLicense(old.text, importing)).license.expiry);

  let progress = '';
  const bulk: BulkOptions = {
    from: 'orders.csv',
    out: 'bulk',
    signer,
    map: { Customer: 'licensee' },
    defaults: { days: 30 },
    force: true,
    onProgress: (done, total) => (progress = `${done}/${total}`),
  };
  for (const dryRun of [true, false]) {
    const report: BulkReport = await issueBulk({ ...bulk, dryRun });
    show('bulk', report.rows, report.issued, report.existing, report.ignoredColumns);
  }
  show('bulk progress', progress);
  await showFailure('bad rows', () => issueBulk({ from: 'orders.csv', defaults: {}, dryRun: true }));
}
