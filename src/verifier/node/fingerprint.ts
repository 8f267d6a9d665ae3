import { createHash } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { readProperties } from './properties.js';
import type { MachineProperties } from './properties.js';
import { thisSystem } from './system.js';

export interface FingerprintOptions {
  product: string;
  /** Stands in for the machine's properties. Containers need it, since theirs are shared or short-lived. */
  id?: string | undefined;
}

function hash(digits: number, ...inputs: string[]): string {
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, digits);
}

export function withChecksum(body: string): string {
  return `${body}-${hash(4, body)}`;
}

/**
 * Guessable properties get short hashes, so that many guesses fit and none is confirmed.
 * Licenses in the field hold these hashes: another recipe needs another prefix than `fp1`.
 */
export function fingerprintOf(product: string, properties: Partial<MachineProperties>): string {
  if (!properties.systemId && !properties.hardware) {
    fail('no-machine-id', 'This machine has no id of its own, as is usual in a container. Pass an id for it.');
  }
  const part = (name: keyof MachineProperties, digits: number): string => {
    const value = properties[name];
    return value ? hash(digits, 'licsign', product, name, value) : '0'.repeat(digits);
  };
  return withChecksum(
    ['fp1', part('systemId', 12), part('hardware', 6), part('hostname', 3), part('model', 3)].join('-'),
  );
}

export function requireProduct(product: unknown): void {
  if (typeof product !== 'string' || !product) fail('invalid-option', "product must be the product's name.");
}

/** What a customer sends the vendor to have a license bound to this machine. Throws `no-machine-id`. */
export function machineFingerprint({ product, id }: FingerprintOptions): string {
  requireProduct(product);
  return fingerprintOf(product, id === undefined ? readProperties(thisSystem) : { systemId: id });
}
