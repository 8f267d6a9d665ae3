/** Hashes of the system's id, a hardware address, the host name and the model, then a checksum. */
export const FINGERPRINT = /^fp1-([\da-f]{12})-([\da-f]{6})-([\da-f]{3})-([\da-f]{3})-[\da-f]{4}$/;

/**
 * The first two properties tell machines apart. Fingerprints match when one of those agrees and at most one
 * property differs, or when both agree. A property that the machine lacks is all zeros. Any other id must be equal.
 */
export function sameMachine(licensed: string, actual: string): boolean {
  const [left, right] = [licensed, actual].map((id) => FINGERPRINT.exec(id)?.slice(1));
  if (!left || !right) return licensed === actual;
  const agreeing = left.filter((part, index) => index < 2 && part === right[index] && /[^0]/.test(part)).length;
  return agreeing > 0 && left.filter((part, index) => part !== right[index]).length <= agreeing;
}
