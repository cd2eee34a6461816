// A level's latent vector, as the first coefficients of the regression. Its covariates are its partners' vectors.
import { triangle } from '../../math/packed.js';
import { addGram } from '../../math/small-systems.js';
import { quickRandom } from '../../random/seeded.js';
import type { JointDraws } from '../joint-draws.js';
import { seenVector, type LatentDraws, type VectorDraws } from '../latent/draws.js';
import { newVector } from '../latent/vectors.js';
import type { LinearPredictor } from '../linear-predictor.js';
import type { Conditional } from './conditional.js';
import type { Likelihood } from './likelihood.js';
import type { LoadPrior } from './priors.js';

export interface Taste {
  latent: LatentDraws;
  side: number;
  /** −1 if it is new. */
  level: number;
  /** Whether the level's one coefficient is an intercept, which then follows the vector and shares its prior. */
  hasIntercept: boolean;
}

/** Of a level with more rows in the fit than this, an even sample stands for all. */
const MAX_PARTNERS = 200;
const SIMULATED_ROWS = 400;
const TINY = 1e-30;

function copyVectors({ rank, unit }: LatentDraws, vectors: VectorDraws[], draw: number, columns: Float64Array[]): void {
  for (let row = 0; row < vectors.length; row++) {
    const vector = vectors[row];
    for (let k = 0; k < rank; k++) columns[k][row] = unit * vector[draw * rank + k];
  }
}

/** The population's: with z the standardised intercept and ρ the correlations, the vector is N(ρz, I − ρρᵀ). */
function placePopulation(fit: JointDraws, taste: Taste, draw: number, precision: Float64Array): void {
  const { rank, spreads, sides } = taste.latent;
  const { correlations, factor } = sides[taste.side];
  const first = draw * rank;
  let unexplained = 1;
  for (let k = 0; k < rank; k++) unexplained -= correlations[first + k] ** 2;
  const boost = 1 / Math.max(1e-6, unexplained);
  const deviation = Math.max(TINY, fit.factors[factor].population[0][draw]);
  for (let r = 0, entry = 0; r < rank; r++) {
    const spread = Math.max(TINY, spreads[first + r]);
    const lean = (boost * correlations[first + r]) / spread;
    for (let c = 0; c <= r; c++)
      precision[entry++] = (lean * correlations[first + c]) / Math.max(TINY, spreads[first + c]);
    precision[entry - 1] += 1 / spread ** 2;
    if (taste.hasIntercept) precision[triangle(rank) + r] = -lean / deviation;
  }
  if (taste.hasIntercept) precision[triangle(rank) + rank] = boost / deviation ** 2;
}

/** Loads the covariates, and the prior of a level that is new. */
export function newTaste(fit: JointDraws, taste: Taste, predictor: LinearPredictor, target: Conditional): LoadPrior {
  const { latent, side } = taste;
  const { factor } = latent.sides[1 - side];
  const vectors = Array.from(predictor.levelsOf(factor), (level, row) => {
    if (level >= 0) return seenVector(latent, 1 - side, level);
    const intercepts = new Float64Array(fit.count);
    predictor.addEffect(factor, row, [1], intercepts);
    return newVector(fit, latent, 1 - side, predictor.labelOf(factor, row) ?? `\0${row}`, intercepts);
  });
  return (draw) => {
    copyVectors(latent, vectors, draw, target.covariates);
    placePopulation(fit, taste, draw, target.priorPrecision);
  };
}

function interceptOf({ factors, count }: JointDraws, factor: number, level: number, draw: number): number {
  const [{ unit, draws }] = factors[factor].coefficients;
  return unit * draws[level * count + draw];
}

/** What one of the level's rows in the fit told, taken to be like a row of the history but for its partner. */
export function informationPerRow(
  fit: JointDraws,
  { latent, side, level }: Taste,
  partners: ArrayLike<number>,
  history: { likelihood: Likelihood; predictor: LinearPredictor; offsets: readonly Float64Array[] },
): number {
  const { rank, unit, sides } = latent;
  const [own, other] = [sides[side].factor, sides[1 - side].factor];
  const [vector, levels, random] = [seenVector(latent, side, level), history.predictor.levelsOf(other), quickRandom(1)];
  const effect = (factor: number, of: number, draw: number): number =>
    of >= 0 && fit.encoding.factors[factor].coefficients[0].parts.length === 0 ? interceptOf(fit, factor, of, draw) : 0;
  let total = 0;
  for (let sample = 0; sample < SIMULATED_ROWS; sample++) {
    const [row, draw] = [sample % levels.length, Math.floor(random() * fit.count)];
    const partner = partners[Math.floor((sample * partners.length) / SIMULATED_ROWS)];
    const partnerVector = seenVector(latent, 1 - side, partner);
    let predictor = history.offsets[row][draw] + effect(own, level, draw);
    predictor += effect(other, partner, draw) - effect(other, levels[row], draw);
    for (let i = draw * rank; i < (draw + 1) * rank; i++) predictor += unit * vector[i] * partnerVector[i];
    total += history.likelihood.simulatedCurvature(row, draw, predictor, random) || 0;
  }
  return Math.max(0, total / SIMULATED_ROWS);
}

/**
 * Adds what a known level's own rows told. Vectors rotate between draws, so no normal can be fitted to them. But within
 * a draw the precision follows from the partners' vectors, and the stored vector is a draw from that very distribution.
 */
export function knownTaste(
  fit: JointDraws,
  { latent, side, level, hasIntercept }: Taste,
  { partners, information }: { partners: ArrayLike<number>; information: number },
  target: Conditional,
): LoadPrior {
  const { rank } = latent;
  const sampled = Math.min(MAX_PARTNERS, partners.length);
  const vectors = Array.from({ length: sampled }, (_, index) =>
    seenVector(latent, 1 - side, partners[Math.floor((index * partners.length) / sampled)]),
  );
  const columns = Array.from({ length: rank + Number(hasIntercept) }, () => new Float64Array(sampled).fill(1));
  const weights = new Float64Array(sampled).fill((information * partners.length) / sampled);
  const own = seenVector(latent, side, level);
  return (draw) => {
    copyVectors(latent, vectors, draw, columns);
    addGram(columns, weights, target.priorPrecision);
    for (let k = 0; k < rank; k++) target.priorCentre[k] = own[draw * rank + k];
    if (hasIntercept) target.priorCentre[rank] = interceptOf(fit, latent.sides[side].factor, level, draw);
  };
}
