// Sorting and rank-normalising, which would otherwise cost more than drawing the sample.
import { bucketRows } from '../math/buckets.js';
import { pooled, type Chains } from './chains.js';
import { normalQuantile } from '../math/normal-quantile.js';

const DIGIT_BITS = 10;
const DIGITS = 3;

/** The indices of finite values in ascending order: a radix sort on 30 bits, and a comparison sort within its ties. */
function ascendingOrder(values: Float64Array): Int32Array {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  const keys = new Int32Array(values.length);
  const resolution = (2 ** (DIGITS * DIGIT_BITS) - 1) / (greatest - least);
  for (let i = 0; i < values.length; i++) keys[i] = (values[i] - least) * resolution;

  const digits = new Int32Array(values.length);
  const byDigit = (order: Int32Array | undefined, place: number): Int32Array => {
    for (let i = 0; i < keys.length; i++) digits[i] = (keys[i] >> (place * DIGIT_BITS)) & ((1 << DIGIT_BITS) - 1);
    return bucketRows(digits, 1 << DIGIT_BITS, order).rows;
  };
  const order = byDigit(byDigit(byDigit(undefined, 0), 1), 2);

  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && keys[order[end]] === keys[order[first]]) end++;
    if (end > first + 1) order.subarray(first, end).sort((left, right) => values[left] - values[right]);
  }
  return order;
}

export function sortedValues(values: Float64Array): Float64Array {
  const order = ascendingOrder(values);
  const sorted = new Float64Array(values.length);
  for (let i = 0; i < order.length; i++) sorted[i] = values[order[i]];
  return sorted;
}

/** Replaces each of S draws by Φ⁻¹((r − 3/8)/(S + 1/4)), where r is its rank; ties share their mean rank. */
export function rankNormalise(chains: Chains): Chains {
  const values = pooled(chains);
  const order = ascendingOrder(values);
  const scores = new Float64Array(values.length);
  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    const score = normalQuantile(((first + 1 + end) / 2 - 3 / 8) / (order.length + 1 / 4));
    for (let i = first; i < end; i++) scores[order[i]] = score;
  }
  return chains.map(({ length }, chain) => scores.subarray(chain * length, (chain + 1) * length));
}
