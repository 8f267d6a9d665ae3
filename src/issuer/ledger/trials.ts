// Which machine has had which trial.
import { sameMachine } from '../../format/terms/machine.js';
import { idsOf } from './machine-ids.js';
import { all, hold, run } from './steps.js';
import type { Steps } from './steps.js';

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
