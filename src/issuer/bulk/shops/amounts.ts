const AMOUNT = /^(?:[A-Z]{3}|[A-Z]{0,2}\p{Sc})?(\d[\d.,]*)(?:[A-Z]{3}|\p{Sc}|kr\.?|zł|Kč)?$/u;
const SIGN = /^(\D{0,3})[-−–(]|[-)]$/gu;

/** Money as shops write it: `-1.234,50 €`, `($99.00)`. Amounts are only compared, and never signed into a license. */
export function amountOf(text: string): number | undefined {
  if (/^-?\d([.,]\d+)?E[+-]\d+$/i.test(text)) return Number(text.replace(',', '.'));
  const compact = text.replace(/[\s'’+]/g, '');
  const unsigned = compact.replace(SIGN, '$1');
  const digits = AMOUNT.exec(unsigned)?.[1];
  if (digits === undefined) return undefined;
  // Three digits after the last mark are thousands.
  const [, whole = digits, fraction = '0'] = /^(.*)[.,](\d{1,2}|\d{4,})$/.exec(digits) ?? [];
  const amount = Number(`${whole.replace(/[.,]/g, '')}.${fraction}`);
  return unsigned === compact ? amount : -amount;
}
