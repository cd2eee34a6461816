// The curve along which a factor's covariance moves, with its levels carried along.
//
// Under the surrogate a level is N(P⁻¹h, P⁻¹), with P = H̃ + Q = LLᵀ. The curve holds z = Lᵀa − L⁻¹h fixed while Q changes.
// Levels with much data then stay put, and those with little stretch with σ. A rise of the intercept lowers h by H̃ times
// as much. Were the surrogate right, the density along the curve would be the one with the levels integrated out.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { applyPrecision, refreshPrecision } from '../../shared/covariance.js';
import { combine, factorise, multiplyUpper, solveLower, solveUpper } from '../../shared/level-algebra.js';
import { addDots, addSum, copyVectors } from '../chain.js';
import { addLocationTerms } from '../locations.js';
import type { RowReader } from '../rows/reader.js';
import type { LevelPoint } from '../state.js';

/** Whether the fixed effects and this factor's levels both have an intercept, so that one can make up for the other. */
export function sharesIntercept({ chain, block }: RowReader): boolean {
  return chain.design.fixed.hasIntercept && block.covariates.at(0) === null;
}

/** target = L⁻¹(h − rise · H̃e), where e picks the intercept. */
function whitenedMean(
  { chain, own }: RowReader,
  factor: readonly Lanes[],
  rise: Lanes,
  target: readonly Lanes[],
): void {
  const { state, kernels } = chain;
  copyVectors(chain, own.surrogate.pull, target);
  for (let lane = 0; lane < LANES; lane++) state.drift[lane] = rise[lane];
  for (let r = 0; r < target.length; r++)
    kernels.addMultiple(-1, state.drift, own.surrogate.curvature[triangle(r)], target[r]);
  solveLower(kernels, factor, target);
}

export function factorisePoint({ chain, own }: RowReader, point: LevelPoint): void {
  refreshPrecision(own.covariance);
  factorise(chain.kernels, own.surrogate.curvature, own.covariance.precision, point.factor);
}

/** Leaves the current levels' z in `noise`. Needs the current point factorised. */
export function standardiseLevels(rows: RowReader, rise: Lanes): void {
  const { kernels } = rows.chain;
  const { current, noise, drift } = rows.own;
  multiplyUpper(kernels, current.factor, current.effects, noise);
  whitenedMean(rows, current.factor, rise, drift);
  combine(kernels, noise, -1, drift, noise);
}

/** Offers the levels that have that z under the present covariance. */
export function carryLevels(rows: RowReader, rise: Lanes): void {
  const { kernels } = rows.chain;
  const { offered, noise } = rows.own;
  factorisePoint(rows, offered);
  whitenedMean(rows, offered.factor, rise, offered.effects);
  combine(kernels, offered.effects, 1, noise, offered.effects);
  solveUpper(kernels, offered.factor, offered.effects);
}

const total = new Float64Array(LANES);

/** The log density along the curve at a point that has been read, less the covariance's own prior. */
export function densityOnCurve({ chain, block, own }: RowReader, point: LevelPoint): Lanes {
  const { state, kernels } = chain;
  const { covariance, drift } = own;
  applyPrecision(kernels, covariance, point.effects, drift);
  addSum(chain, 1, point.logLikelihood, total.fill(0));
  addDots(chain, -0.5, point.effects, drift, total);
  for (let r = 0; r < drift.length; r++) {
    kernels.sumLogs(point.factor[triangle(r) + r], state.out);
    for (let lane = 0; lane < LANES; lane++) total[lane] += state.out[lane];
  }
  for (let lane = 0; lane < LANES; lane++) total[lane] += block.levels * covariance.halfLogDeterminant[lane];
  addLocationTerms(chain, total);
  return total;
}
