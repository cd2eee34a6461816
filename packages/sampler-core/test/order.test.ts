import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ascendingOrder } from '../dist/math/order.js';

test('the radix sort agrees with a stable comparison sort, whatever the range', () => {
  const value = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer({ min: -2, max: 2 }),
    fc.constantFrom(Infinity, -Infinity, -0),
  );
  const property = fc.property(fc.array(value, { maxLength: 30 }), (values) => {
    const expected = [...values.keys()].sort(
      (left, right) => (values[left] > values[right]) - (values[left] < values[right]),
    );
    expect([...ascendingOrder(Float64Array.from(values))]).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
