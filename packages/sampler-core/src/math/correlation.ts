// Correlation matrices through their canonical partial correlations (Lewandowski, Kurowicka and Joe, 2009), which are
// free to take any values in (−1, 1). Pairs (i, j < i) are listed by i and then j; triangles are packed by rows.
import { triangle } from './packed.js';

/** The Cholesky factor of the correlation matrix. */
export function correlationFactor(
  partials: ArrayLike<number>,
  size: number,
  factor: Float64Array = new Float64Array(triangle(size)),
): Float64Array {
  for (let i = 0, pair = 0; i < size; i++) {
    let left = 1;
    for (let j = 0; j < i; j++, pair++) {
      factor[triangle(i) + j] = partials[pair] * Math.sqrt(left);
      left *= (1 - partials[pair]) * (1 + partials[pair]);
    }
    factor[triangle(i) + i] = Math.sqrt(left);
  }
  return factor;
}

export function correlationFrom(factor: Float64Array, i: number, j: number): number {
  let total = 0;
  for (let k = 0; k <= Math.min(i, j); k++) total += factor[triangle(i) + k] * factor[triangle(j) + k];
  return total;
}

/** Null unless the correlations make a positive definite matrix. */
export function partialCorrelations(correlations: ArrayLike<number>, size: number): number[] | null {
  const partials: number[] = Array<number>(correlations.length).fill(0);
  for (let i = 1, pair = 0; i < size; i++) {
    for (let j = 0; j < i; j++, pair++) {
      // With this partial still 0, the factor's diagonal holds what the earlier columns leave of row i.
      const factor = correlationFactor(partials, size);
      partials[pair] =
        (correlations[pair] - correlationFrom(factor, i, j)) / (factor[triangle(j) + j] * factor[triangle(i) + i]);
      if (!(Math.abs(partials[pair]) < 1)) return null;
    }
  }
  return partials;
}
