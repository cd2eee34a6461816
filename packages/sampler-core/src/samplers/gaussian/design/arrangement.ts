// The order in which a sampler holds the levels of a factor.
import { indices } from '../../../math/buckets.js';
import { lookedUp } from '../../../math/coded.js';
import { ascendingOrder } from '../../../math/order.js';
import { newDoubles } from '../../../math/shared.js';
import { addMultiple, subtractFromAll, weighted } from '../../../math/vectors.js';
import { levelSums, reordered, type Factor, type Reordered } from '../../../model/factor.js';
import type { RandomFactor } from '../../../model/random-effects.js';
import type { Covariates } from './covariates.js';

/** A factor whose codes are positions in the sampler's vectors. */
export interface Arranged extends Reordered<RandomFactor> {
  /** The total weight at each position. */
  weights: Float64Array;
}

export function inLabelOrder(factor: RandomFactor, rowWeights: Float64Array | null): Arranged {
  const order = indices(factor.labels.length);
  return { ...factor, source: factor, order, positionOfLevel: order, weights: levelSums(factor, rowWeights) };
}

function inOrderOf(keys: Float64Array, factor: RandomFactor, sums: Float64Array): Arranged {
  const order = ascendingOrder(keys);
  return Object.assign(reordered(factor, order), { weights: lookedUp(sums, order) });
}

/** Levels of equal weight share their conditional variance, and this order puts them side by side. */
export function inWeightOrder(factor: RandomFactor, rowWeights: Float64Array | null): Arranged {
  const sums = levelSums(factor, rowWeights);
  return inOrderOf(sums, factor, sums);
}

/** By the number of rows, and then by cᵀHc for an arbitrary c, which puts equal Gram matrices H side by side. */
export function inGramOrder(factor: RandomFactor, rowWeights: Float64Array | null): Arranged {
  const mixed = newDoubles(factor.codes.length);
  factor.coefficients.forEach(({ values }, r) => {
    if (values) addMultiple(mixed, Math.sqrt(r + Math.PI), values);
    else subtractFromAll(mixed, -1);
  });
  const [forms] = levelGrams(factor, [mixed], [weighted(mixed, rowWeights)]);
  // Single precision hides the rounding of sums that were taken in different orders.
  const keys = levelSums(factor, null).map((rows, level) => rows + Math.fround(1 / (2 + forms[level] / rows)));
  return inOrderOf(keys, factor, levelSums(factor, rowWeights));
}

/** Each packed entry of Σ w z zᵀ, by level, given z and w z. */
export function levelGrams(factor: Factor, covariates: Covariates, weightedCovariates: Covariates): Float64Array[] {
  return weightedCovariates.flatMap((left, r) =>
    covariates.slice(0, r + 1).map((right) => levelSums(factor, weighted(right, left))),
  );
}
