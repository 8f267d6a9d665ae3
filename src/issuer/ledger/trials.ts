// Which machine has had which trial.
import { FINGERPRINT, sameMachine } from '../../format/terms/machine.js';
import { Store } from './store.js';

/** Fingerprints that match share one of these. Any other id is its own first. */
function idsOf(machine: string): { systemId: string; hardwareId: string | null } {
  const [, systemId = machine, hardwareId = '0'] = FINGERPRINT.exec(machine) ?? [];
  // A value that could not be read is shared with too many.
  return {
    systemId: /^0+$/.test(systemId) ? machine : systemId,
    hardwareId: /^0+$/.test(hardwareId) ? null : hardwareId,
  };
}

export function trialOf(store: Store, product: string, machine: string): string | undefined {
  const { systemId, hardwareId } = idsOf(machine);
  const rows = store.database.all<{ number: string; machine: string }>(
    `SELECT number, machine FROM trials WHERE product = ?1 AND system_id = ?2
     UNION SELECT number, machine FROM trials WHERE product = ?1 AND hardware_id = ?3`,
    product,
    systemId,
    hardwareId,
  );
  return rows.find((row) => sameMachine(row.machine, machine))?.number;
}

export function putTrial(store: Store, number: string, product: string, machine: string): void {
  const { systemId, hardwareId } = idsOf(machine);
  store.database.run('INSERT INTO trials VALUES (?, ?, ?, ?, ?)', number, product, machine, systemId, hardwareId);
}
