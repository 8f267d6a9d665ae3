import { activateLicense, issueLicense, openLedger, reissueLicenses, renewLicense } from 'licsign/issuer';
import type { Changes, Ledger, LedgerEntry, LedgerEvent, Signer } from 'licsign/issuer';
import { show, showFailure } from './show.js';

function showEntry({ license, text, format, keyId, revoked, machines }: LedgerEntry): void {
  const reason: string | null | undefined = revoked?.reason;
  const at: string | undefined = revoked?.at;
  show('entry', license.number, license.expiry, typeof text, format, keyId.length, reason, typeof at, machines.join());
}

function showEvent(event: LedgerEvent): void {
  const words: string[] = [event.kind, typeof event.at];
  const details: (string | null)[] = [event.machine, event.reason];
  show('event', words, details, event.kind === 'unrevoke', event.keyId?.length, event.text?.includes('<lic'));
}

export async function useLedger(signer: Signer): Promise<void> {
  await showFailure('no ledger', () => openLedger('absent.db', { create: false }));
  const ledger: Ledger = await openLedger();
  const options = { signer, ledger };
  await issueLicense({ number: '1', expiry: '2090-01-01', product: 'Atlas', seats: 1, graceDays: 3 }, options);
  await showFailure('conflict', () => issueLicense({ number: '1', expiry: 'never' }, options));
  const changes: Changes = { days: 10, remove: ['graceDays'] };
  const { license } = await renewLicense('1', changes, { signer, ledger });
  show('renew', license.expiry, license.graceDays);
  const copy = await activateLicense('1', 'desk', options);
  show('activate', copy.created, copy.seatsTaken + 0, copy.license.machine);
  await showFailure('no seat left', () => activateLicense('1', 'laptop', options));

  let progress = '';
  const report = await reissueLicenses({
    ...options,
    out: 'reissued',
    product: 'Atlas',
    force: true,
    onProgress: (done, total) => (progress = `${done}/${total}`),
  });
  show('reissue', report.licenses, report.activatedCopies, report.revoked, progress);

  const answers: boolean[] = [ledger.has('1'), ledger.has('2'), ledger.revoke('1', 'refunded'), ledger.revoke('1')];
  const revoked: string[] = ledger.revokedNumbers();
  showEntry(ledger.get('1'));
  answers.push(ledger.unrevoke('1'), ledger.unrevoke('1'));
  const freed: void = ledger.deactivate('1', 'desk');
  show('ledger', answers, revoked, freed);
  const entries: Iterable<LedgerEntry> = ledger.list({ product: 'Atlas', search: 'atl', expiring: 36500, limit: 5 });
  for (const entry of entries) showEntry(entry);
  show('list', [...ledger.list()].length);
  ledger.history('1').forEach(showEvent);
  await showFailure('unknown number', () => ledger.get('2'));
  await showFailure('no seat held', () => ledger.deactivate('1', 'desk'));
  const closed: void = ledger.close();
  show('close', closed);
}
