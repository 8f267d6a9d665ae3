// Which machine has had which trial.
import { FINGERPRINT, sameMachine } from '../../format/terms/machine.js';
import { all, hold, run } from './steps.js';
import type { Steps } from './steps.js';

/** Fingerprints that match share one of these. Any other id is its own first. */
function idsOf(machine: string): { systemId: string; hardwareId: string | null } {
  const [, systemId = machine, hardwareId = '0'] = FINGERPRINT.exec(machine) ?? [];
  // A value that could not be read is shared with too many.
  return {
    systemId: /^0+$/.test(systemId) ? machine : systemId,
    hardwareId: /^0+$/.test(hardwareId) ? null : hardwareId,
  };
}

export function* trialOf(product: string, machine: string): Steps<string | undefined> {
  const { systemId, hardwareId } = idsOf(machine);
  for (const id of [systemId, hardwareId]) if (id !== null) yield* hold('trial', `${product} ${id}`);
  const rows = yield* all<{ number: string; machine: string }>(
    `SELECT number, machine FROM trials WHERE product = ?1 AND system_id = ?2
     UNION SELECT number, machine FROM trials WHERE product = ?1 AND hardware_id = ?3 ORDER BY number`,
    product,
    systemId,
    hardwareId,
  );
  return rows.find((row) => sameMachine(row.machine, machine))?.number;
}

export function putTrial(number: string, product: string, machine: string): Steps<void> {
  const { systemId, hardwareId } = idsOf(machine);
  const sql = 'INSERT INTO trials (number, product, machine, system_id, hardware_id) VALUES (?, ?, ?, ?, ?)';
  return run(sql, number, product, machine, systemId, hardwareId);
}
