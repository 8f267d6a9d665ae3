/** Hashes of the system's id, a hardware address, the host name and the model, then a checksum. */
export const FINGERPRINT = /^fp1-([\da-f]{12})-([\da-f]{6})-([\da-f]{3})-([\da-f]{3})-[\da-f]{4}$/;

function wasRead(part: string = ''): boolean {
  return /[^0]/.test(part);
}

/**
 * The first two properties tell machines apart. Fingerprints match when one of those agrees and at most one
 * property differs, or when both agree. A property that could not be read is all zeros, and neither agrees nor
 * differs. Any other id must be equal.
 */
export function sameMachine(licensed: string, actual: string): boolean {
  const left = FINGERPRINT.exec(licensed)?.slice(1);
  const right = FINGERPRINT.exec(actual)?.slice(1);
  if (!left || !right) return licensed === actual;
  const idsAgreeing = left.slice(0, 2).filter((id, index) => wasRead(id) && id === right[index]).length;
  const differences = left.filter((part, index) => wasRead(part) && wasRead(right[index]) && part !== right[index]);
  return idsAgreeing > 0 && differences.length <= idsAgreeing;
}
