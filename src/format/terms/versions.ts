/** A bound in a license: `3`, `3.10`, `3.10.2`. */
export const VERSION_BOUND = /^\d+(\.\d+){0,9}$/;

/** The numbers an app's version starts with. A suffix is dropped, so `4.0.0-beta.1` counts as `4.0.0`. */
export function versionNumbers(version: unknown): string | undefined {
  // The number 3.10, or the text 3,10, would be read as a lower version.
  return typeof version === 'string' ? /^v?(\d+(\.\d+)*)(?![.,]?\d)/i.exec(version)?.[1] : undefined;
}

/** Negative below the bound, positive above. Only the parts that the bound has count, so `3` equals every 3.x. */
export function compareToBound(version: string, bound: string): number {
  const parts = version.split('.');
  for (const [index, part] of bound.split('.').entries()) {
    const difference = Number(parts[index] ?? 0) - Number(part);
    if (difference !== 0) return difference;
  }
  return 0;
}
