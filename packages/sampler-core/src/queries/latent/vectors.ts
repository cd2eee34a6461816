// The vector of a level that the fit has not seen, and the term of any two levels.
import { quickRandom, shuffle } from '../../random/seeded.js';
import type { JointDraws } from '../joint-draws.js';
import { hashText, levelKey } from '../label-index.js';
import { addProduct, type LatentDraws, type VectorDraws } from './draws.js';

export interface LevelVector {
  draws: VectorDraws;
  /** Whether it is a draw from the population, whose product with any other has the mean 0. */
  isNew: boolean;
}

/**
 * A draw from the population that goes with the new level's `intercepts`. With z an intercept over its deviation, ρ the
 * correlations and e standard normal, the standardised vector is ρz + (I − γρρᵀ)e, where γ = 1/(1 + √(1 − ρᵀρ)).
 */
export function newVector(
  fit: JointDraws,
  { rank, spreads, sides }: LatentDraws,
  side: number,
  key: string,
  intercepts: Float64Array,
): VectorDraws {
  const { factor, correlations } = sides[side];
  const vector = new Float32Array(spreads.length);
  const random = quickRandom(hashText(levelKey(key), fit.factors.length + side));
  const scores = new Float64Array(fit.normalScores);
  for (let k = 0; k < rank; k++) {
    shuffle(scores, random);
    for (let draw = 0; draw < fit.count; draw++) vector[draw * rank + k] = scores[draw];
  }
  const [deviations] = fit.factors[factor].population;
  for (let draw = 0; draw < fit.count; draw++) {
    const [first, end] = [draw * rank, (draw + 1) * rank];
    let along = 0;
    let explained = 0;
    for (let i = first; i < end; i++) {
      along += correlations[i] * vector[i];
      explained += correlations[i] ** 2;
    }
    const lean = intercepts[draw] / deviations[draw] - along / (1 + Math.sqrt(Math.max(0, 1 - explained)));
    for (let i = first; i < end; i++) vector[i] = spreads[i] * (vector[i] + correlations[i] * lean);
  }
  return vector;
}

/** Where the term's mean is known to be 0, the draws are shifted to have it. */
export function addLatent(
  latent: LatentDraws,
  left: LevelVector,
  right: LevelVector,
  target: Float64Array,
  weight = 1,
): void {
  const added = addProduct(latent, left.draws, right.draws, target, weight);
  if (left.isNew || right.isNew) for (let draw = 0; draw < target.length; draw++) target[draw] -= added;
}

/** The mean of what `addLatent` adds, for much less work. */
export function meanLatent({ rank, unit }: LatentDraws, left: LevelVector, right: LevelVector): number {
  if (left.isNew || right.isNew) return 0;
  const [u, v] = [left.draws, right.draws];
  let total = 0;
  let i = 0;
  for (; i < u.length % 4; i++) total += u[i] * v[i];
  for (; i < u.length; i += 4) total += u[i] * v[i] + u[i + 1] * v[i + 1] + (u[i + 2] * v[i + 2] + u[i + 3] * v[i + 3]);
  return (unit * rank * total) / u.length;
}
