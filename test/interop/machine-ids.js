// Machine ids that agree and differ in every way that the rule for fingerprints counts.

/** Every fingerprint whose four groups each repeat one of `digits`. Readers do not look at the checksum. */
function fingerprints(digits) {
  const extend = (starts, size) => starts.flatMap((start) => digits.map((digit) => `${start}-${digit.repeat(size)}`));
  return [12, 6, 3, 3].reduce(extend, ['fp1']).map((start) => `${start}-0000`);
}

const [WHOLE] = fingerprints(['a']);

const OTHER_IDS = ['desk-1', 'Desk-1', 'bürø 見', WHOLE.toUpperCase(), `${WHOLE}0`, `x${WHOLE}`, WHOLE.slice(0, -5)];

export const LICENSED_IDS = [...fingerprints(['a', '0']), ...OTHER_IDS];

export const APP_IDS = [
  ...fingerprints(['a', 'b', '0']),
  ...OTHER_IDS,
  WHOLE.replace(/0000$/, 'ffff'),
  WHOLE.replace(/0000$/, '٠٠٠٠'),
  `${WHOLE}\n`,
  ' desk-1',
  '',
  undefined,
];
