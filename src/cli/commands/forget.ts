import { forgetLicense } from '../../issuer/ledger/forget.js';
import { isOnPostgres, ledgerLocation } from '../../issuer/ledger/location.js';
import { listed } from '../../issuer/messages/listed.js';
import { readUnverified } from '../../issuer/signing/unverified.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { say, warn } from '../terminal.js';

export default command({
  operands: 'NUMBER',
  summary: "Erase a license's personal data from the ledger, for good",
  example: '1001',
  flags: { Ledger: LEDGER },
  run(args) {
    return withLedger(args, async (ledger) => {
      const { license, revoked } = await ledger.promises.get(args.operand);
      const { number } = license;
      const emails = (await ledger.promises.history(number)).flatMap(
        ({ text }) => (text && readUnverified(text).readTerms().email) || [],
      );
      const changed = await forgetLicense(number, { ledger });
      say(
        `License ${number} ${changed ? 'is' : 'was already'} forgotten. Its number, product, dates and revocation stay.`,
      );
      if (!revoked)
        say(
          "The customer's copy still runs to its end, and can be revoked, but not renewed or activated. A lease is not renewed either.",
        );
      say(
        'Backups, the copies kept by an upgrade or a restore, and files that were written earlier still hold the data.',
      );
      if (isOnPostgres(ledgerLocation(args.ledger)))
        say(
          "So do PostgreSQL's write-ahead log and its archives, the server's own backups, and any log of statements, until they expire. The old rows were vacuumed, unless an open transaction still sees them. Their bytes stay in the tables' files, on standbys too, until the space is reused or you run VACUUM FULL.",
        );
      for (const email of new Set(emails)) {
        const others: string[] = [];
        for await (const other of ledger.promises.list({ search: email })) others.push(other.license.number);
        if (others.length > 0) warn(`The same email address is still in: ${listed(others)}.`);
      }
    });
  },
});
