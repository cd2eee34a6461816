// Sorting and rank-normalising, which would otherwise cost more than drawing the sample.
import { normalQuantile } from '../math/normal-quantile.js';
import { ascendingOrder } from '../math/order.js';
import { pooled, type Chains } from './chains.js';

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
