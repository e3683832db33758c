import fc from 'fast-check';
import { expect, it } from 'vitest';
import { indexOfNeedle } from '../../src/values/record.js';

it('finds a needle where indexOf does', () => {
  const text = (maxLength: number) => fc.string({ unit: fc.constantFrom('a', 'b', ' '), minLength: 1, maxLength });
  const needle = text(4).filter((each) => each.trim() !== '');
  const property = fc.property(text(14), needle, fc.nat(15), (line, sought, from) => {
    expect(indexOfNeedle(line, sought, from)).toBe(line.indexOf(sought, from));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
