import { FINGERPRINT } from '../../format/terms/machine.js';

/** Fingerprints that match share one of these. Any other id is its own first. */
export function idsOf(machine: string): { systemId: string; hardwareId: string | null } {
  const [, systemId = machine, hardwareId = '0'] = FINGERPRINT.exec(machine) ?? [];
  // A value that could not be read is shared with too many.
  return {
    systemId: /^0+$/.test(systemId) ? machine : systemId,
    hardwareId: /^0+$/.test(hardwareId) ? null : hardwareId,
  };
}
