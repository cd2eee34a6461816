import { bucketRows } from './buckets.js';

const DIGIT_BITS = 10;
const GREATEST_KEY = 2 ** (3 * DIGIT_BITS) - 1;

/**
 * The indices of the values in ascending order, with equal ones as they stand. None may be NaN. It is a radix sort on
 * 30 bits, and a comparison sort within the ties of that.
 */
export function ascendingOrder(values: Float64Array): Int32Array {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  const keys = new Int32Array(values.length);
  const resolution = GREATEST_KEY / (greatest - least);
  for (let i = 0; i < values.length; i++)
    keys[i] = Math.max(0, Math.min(GREATEST_KEY, (values[i] - least) * resolution));

  const digits = new Int32Array(values.length);
  const byDigit = (order: Int32Array | undefined, place: number): Int32Array => {
    for (let i = 0; i < keys.length; i++) digits[i] = (keys[i] >> (place * DIGIT_BITS)) & ((1 << DIGIT_BITS) - 1);
    return bucketRows(digits, 1 << DIGIT_BITS, order).rows;
  };
  const order = byDigit(byDigit(byDigit(undefined, 0), 1), 2);

  for (let first = 0, end = 1; first < order.length; first = end++) {
    let isTied = true;
    for (; end < order.length && keys[order[end]] === keys[order[first]]; end++)
      isTied &&= values[order[end]] === values[order[first]];
    if (!isTied) order.subarray(first, end).sort((left, right) => values[left] - values[right]);
  }
  return order;
}
