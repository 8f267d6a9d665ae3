import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDay } from '../../src/format/terms/dates.ts';

test('a day is written as ISO 8601 has it, in the years 0 to 9999', () => {
  const [min, max] = [new Date('0000-01-01T00:00:00Z'), new Date('9999-12-31T23:59:59.999Z')];
  const property = fc.property(fc.date({ min, max, noInvalidDate: true }), (date) => {
    expect(formatDay(date.getTime())).toBe(date.toISOString().slice(0, 10));
  });
  fc.assert(property, { seed: 1, numRuns: 1000, examples: [[min], [max], [new Date('0999-03-04')]] });
});
