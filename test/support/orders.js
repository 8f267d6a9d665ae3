import { existsSync, readdirSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { issueBulk, issueLicense, openLedger, renewBulk } from '../../src/issuer/index.ts';
import { workspace } from './cli.js';

export const shopExport = (name) => new URL(`../issuer/exports/${name}`, import.meta.url);

/** A vendor's folder and ledger. An input is a file's URL, or its contents. */
export async function desk(acme) {
  const space = workspace();
  const ledger = await openLedger(space.ledger);
  onTestFinished(() => ledger.close());
  const warnings = [];
  const options = { ledger, signer: acme.signer, onWarning: (text) => warnings.push(text) };
  const job = (input) => ({
    ...options,
    from: input instanceof URL ? input : space.write('orders', input),
    out: space.path('out'),
  });
  const names = () => (existsSync(space.path('out')) ? readdirSync(space.path('out')).sort() : []);
  return {
    space,
    ledger,
    options,
    /** The warnings since this was last asked. */
    said: () => warnings.splice(0).join('\n'),
    issueOne: (terms) => issueLicense(terms, options),
    issue: (input, more) => issueBulk({ ...job(input), defaults: { expiry: 'never' }, ...more }),
    renew: (input, more) => renewBulk({ ...job(input), ...more }),
    /** These terms of each license that was written, with spaces between them. */
    written: (...terms) =>
      Promise.all(
        names().map(async (name) => {
          const { license } = await acme.verify(space.bytes(`out/${name}`));
          return terms.map((term) => license[term] ?? '-').join(' ');
        }),
      ),
  };
}
