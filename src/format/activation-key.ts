// What a customer types: 23 random digits of Crockford's base 32, which is 115 bits, and two that check them.

/** No I, L, O or U to mistake on the phone. */
export const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

export const RANDOM_DIGITS = 23;

/** A prime, so any one wrong digit and any swap of neighbours changes the remainder. Two digits can hold it. */
const MODULUS = 1021;

/** The key for these random digits, as `XXXXX-XXXXX-XXXXX-XXXXX-XXXXX`. */
export function completeKey(digits: string): string {
  let remainder = 0;
  for (const digit of digits) remainder = (remainder * 32 + CROCKFORD.indexOf(digit)) % MODULUS;
  // The offset keeps a key of all zeros from passing.
  const check = remainder + 1;
  const whole = digits + CROCKFORD.charAt(Math.floor(check / 32)) + CROCKFORD.charAt(check % 32);
  return whole.replace(/.{5}(?!$)/g, '$&-');
}

/** The key as it is written, however it was typed or pasted. Undefined when it has a typo. */
export function readActivationKey(typed: string): string | undefined {
  const digits = typed
    .normalize('NFKC')
    .replace(/[\s\p{Dash}\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, '')
    .toUpperCase()
    .replace(/O/g, '0')
    .replace(/[IL]/g, '1');
  if (![...digits].every((digit) => CROCKFORD.includes(digit)) || digits.length !== RANDOM_DIGITS + 2) return undefined;
  const key = completeKey(digits.slice(0, RANDOM_DIGITS));
  return key.replaceAll('-', '') === digits ? key : undefined;
}

/** Room for another system's signed keys. */
export const LONGEST_KEY = 2000;

/**
 * A key of any system, without what pasting adds. One that reads as ours is written as ours, since apps send it so.
 */
export function tidyKey(typed: string): string {
  return (
    readActivationKey(typed) ??
    typed
      .normalize('NFKC')
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
      .replace(/\p{Dash}/gu, '-')
      .trim()
  );
}

/** Two keys are the same if this is. */
export function foldKey(typed: string): string {
  return tidyKey(typed).toUpperCase();
}
