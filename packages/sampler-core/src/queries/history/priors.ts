// What is known of levels' coefficients before their history is read.
import { triangle } from '../../math/packed.js';
import { factorise, placeInverse } from '../../math/small-systems.js';
import { addMultiple, dot } from '../../math/vectors.js';
import type { JointDraws } from '../joint-draws.js';
import type { Conditional } from './conditional.js';

/** Puts one draw's prior of some coefficients into the regression. */
export type LoadPrior = (draw: number) => void;

const DRAWS_PER_REGRESSOR = 10;
const MAX_REGRESSORS = 30;

/** A new level's is its population. Its coefficients start at `first`. */
export function populationPrior(fit: JointDraws, factor: number, target: Conditional, first: number): LoadPrior {
  const { population, coefficients } = fit.factors[factor];
  const [root, column] = [new Float64Array(population.length), new Float64Array(coefficients.length)];
  return (draw) => {
    for (let entry = 0; entry < root.length; entry++) root[entry] = population[entry][draw];
    placeInverse(root, column, target.priorPrecision, first);
  };
}

/** Takes from `values`, in place, their projection on orthonormal vectors. */
function residualOf(values: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (const vector of basis) addMultiple(values, -dot(values, vector), vector);
  return values;
}

/**
 * That of known levels is a normal fitted to their draws, `own`. It is conditional on the fixed effects and on
 * `surroundings`: much of a level's spread can be a shift that those undo, which fresh rows must not move.
 */
export function fittedPrior(
  fit: JointDraws,
  own: readonly Float64Array[],
  surroundings: Float64Array,
  target: Conditional,
  first: number,
): LoadPrior {
  const regressors = [new Float64Array(fit.count).fill(1), surroundings, ...fit.thresholds, ...fit.fixed]
    .filter((draws) => draws !== null)
    .slice(0, Math.min(MAX_REGRESSORS, Math.ceil(fit.count / DRAWS_PER_REGRESSOR)));
  const basis: Float64Array[] = [];
  for (const regressor of regressors) {
    const rest = residualOf(new Float64Array(regressor), basis);
    const length = Math.sqrt(dot(rest, rest));
    if (length > 1e-10 * Math.sqrt(dot(regressor, regressor))) basis.push(rest.map((value) => value / length));
  }

  const residuals = own.map((draws) => residualOf(draws.slice(), basis));
  const freedom = Math.max(1, fit.count - basis.length);
  // With many coefficients and few draws, their correlations would be mostly noise.
  const trust = Math.max(0, 1 - own.length / freedom);
  const covariance = new Float64Array(triangle(own.length));
  residuals.forEach((left, r) => {
    for (let c = 0; c <= r; c++)
      covariance[triangle(r) + c] = ((c < r ? trust : 1) * dot(left, residuals[c])) / freedom;
  });
  placeInverse(factorise(covariance, own.length), new Float64Array(own.length), target.priorPrecision, first);
  return (draw) => {
    for (let r = 0; r < own.length; r++) target.priorCentre[first + r] = own[r][draw] - residuals[r][draw];
  };
}
