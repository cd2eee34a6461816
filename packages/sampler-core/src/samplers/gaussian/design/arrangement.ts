// The order in which a sampler holds the levels of a factor.
import { bucketRows, indices } from '../../../math/buckets.js';
import { levelSums, type Factor } from '../../../model/factor.js';

/** A factor whose codes are positions in the sampler's vectors. */
export interface Arranged extends Factor {
  positionOfLevel: Int32Array;
  /** The total weight at each position. */
  weights: Float64Array;
}

export function inLabelOrder(factor: Factor, rowWeights: Float64Array | null): Arranged {
  return { ...factor, positionOfLevel: indices(factor.labels.length), weights: levelSums(factor, rowWeights) };
}

/** Levels of equal weight share their conditional variance, and this order puts them side by side. */
export function inWeightOrder(factor: Factor, rowWeights: Float64Array | null): Arranged {
  const sums = levelSums(factor, rowWeights);
  const weights = sums.toSorted();
  const rankOfWeight = new Map<number, number>();
  for (const weight of weights) if (!rankOfWeight.has(weight)) rankOfWeight.set(weight, rankOfWeight.size);
  const ranks = Int32Array.from(sums, (weight) => rankOfWeight.get(weight) ?? 0);

  const positionOfLevel = new Int32Array(sums.length);
  bucketRows(ranks, rankOfWeight.size).rows.forEach((level, position) => (positionOfLevel[level] = position));
  const codes = new Int32Array(factor.codes.length);
  for (let row = 0; row < codes.length; row++) codes[row] = positionOfLevel[factor.codes[row]];
  return { ...factor, codes, positionOfLevel, weights };
}
