// The thresholds of ordered categories, moved together as the logarithms θ of the gaps between them.
// Their weighted mean stays 0: the intercept carries their location, and moves with the other fixed effects.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { normalQuantile } from '../../../math/normal-quantile.js';
import { triangle } from '../../../math/packed.js';
import { sum } from '../../../math/vectors.js';
import { langevinMove, type Mode } from '../langevin.js';
import { ALL_ROWS, evaluateTile } from '../rows.js';
import type { Chain } from '../state.js';
import type { Thresholds } from '../threshold-state.js';
import { addLocationPrior } from './location-prior.js';

/** Stands for the infinite ends, and keeps the kernels' arithmetic finite. */
const FAR = 1e6;
const LOGIT_PER_PROBIT = 1.7;

/** Sets the thresholds, and the kernel's table of categories, from θ + `move`. */
export function publishThresholds(
  { state: { parameters } }: Chain,
  { logGaps, values, weightAbove }: Thresholds,
  move: Lanes | null,
): void {
  const count = values.length / LANES;
  for (let lane = 0; lane < LANES; lane++) {
    const gaps = weightAbove.map((_, gap) =>
      Math.exp(logGaps[LANES * gap + lane] + (move ? move[LANES * gap + lane] : 0)),
    );
    values[lane] = -gaps.reduce((total, gap, index) => total + gap * weightAbove[index], 0);
    gaps.forEach((gap, index) => (values[LANES * (index + 1) + lane] = values[LANES * index + lane] + gap));
    for (let category = 0; category <= count; category++) {
      const gap = category > 0 && category < count ? gaps[category - 1] : Infinity;
      const entry = 4 * LANES * category + lane;
      parameters[entry] = category > 0 ? values[LANES * (category - 1) + lane] : -FAR;
      parameters[entry + LANES] = category < count ? values[LANES * category + lane] : FAR;
      parameters[entry + 2 * LANES] = Math.log(-Math.expm1(-gap));
      parameters[entry + 3 * LANES] = 1 / Math.expm1(gap);
    }
  }
}

/** Starts from the thresholds of the overall frequencies, stretched by a random factor. */
export function startThresholds(chain: Chain, thresholds: Thresholds): void {
  const counts = chain.design.histogram.counts.map((count) => count + 0.5);
  const probits = counts.slice(1).map((_, index) => normalQuantile(sum(counts.slice(0, index + 1)) / sum(counts)));
  for (let lane = 0; lane < LANES; lane++) {
    const stretch =
      (chain.design.likelihood.name === 'ordinalLogit' ? LOGIT_PER_PROBIT : 1) * (0.8 + chain.random.uniform(lane));
    probits
      .slice(1)
      .forEach((probit, gap) => (thresholds.logGaps[LANES * gap + lane] = Math.log(stretch * (probit - probits[gap]))));
  }
  publishThresholds(chain, thresholds, null);
}

function sumByCategory(chain: Chain, { sums }: Thresholds, withProducts: boolean): Lanes {
  const { design, state, kernels } = chain;
  const categories = design.categories ?? ALL_ROWS;
  for (const vector of [state.total, ...Object.values(sums)]) vector.fill(0);
  for (const tile of chain.tiles) {
    const { first, logDensities, slopes: lowerSlopes, upperSlopes, trial } = tile;
    evaluateTile(chain, tile, [], true);
    kernels.sumTerm(ALL_ROWS, first, logDensities, state.total);
    // Moving both thresholds is moving the predictor the other way.
    kernels.addScaled(lowerSlopes, 1, upperSlopes, lowerSlopes);
    kernels.addScaled(lowerSlopes, -2, lowerSlopes, lowerSlopes);
    kernels.sumTerm(categories, first, upperSlopes, sums.upper);
    kernels.sumTerm(categories, first, lowerSlopes, sums.lower);
    if (!withProducts) continue;
    for (const [left, right, target] of [
      [upperSlopes, upperSlopes, sums.upperSquares],
      [upperSlopes, lowerSlopes, sums.mixed],
      [lowerSlopes, lowerSlopes, sums.lowerSquares],
    ]) {
      kernels.multiply(left, right, trial);
      kernels.sumTerm(categories, first, trial, target);
    }
  }
  return state.total;
}

/** ∂ threshold/∂θ for one gap. */
function jacobianColumn({ values, weightAbove }: Thresholds, gap: number, lane: number): number[] {
  const size = values[LANES * (gap + 1) + lane] - values[LANES * gap + lane];
  return Array.from({ length: weightAbove.length + 1 }, (_, index) => size * (Number(index > gap) - weightAbove[gap]));
}

/** JᵀFJ + I, where F, the sum of the outer products of the rows' scores and the prior precision, is tridiagonal. */
function learnInformation({ design }: Chain, thresholds: Thresholds, rate: number): void {
  const { sums, information, weightAbove } = thresholds;
  const priors = design.locations.filter(({ threshold }) => threshold !== null);
  for (let lane = 0; lane < LANES; lane++) {
    const of = (vector: Lanes, category: number): number => vector[LANES * category + lane];
    const columns = weightAbove.map((_, gap) => jacobianColumn(thresholds, gap, lane));
    columns.forEach((column, r) => {
      const image = column.map(
        (value, c) =>
          (of(sums.upperSquares, c) + of(sums.lowerSquares, c + 1) + priors[c].precision) * value +
          (c > 0 ? of(sums.mixed, c) * column[c - 1] : 0) +
          (c + 1 < column.length ? of(sums.mixed, c + 1) * column[c + 1] : 0),
      );
      for (let c = 0; c <= r; c++) {
        const entry = LANES * (triangle(r) + c) + lane;
        information[entry] +=
          rate *
          (columns[c].reduce((total, value, index) => total + value * image[index], Number(c === r)) -
            information[entry]);
      }
    });
  }
}

/** `learningRate` is null except in those sweeps of warm-up that learn the information. */
export function moveThresholds(chain: Chain, thresholds: Thresholds, mode: Mode, learningRate: number | null): void {
  const { logGaps, sums, gradient, langevin, information, step } = thresholds;
  if (langevin.size === 0) return;
  langevinMove(chain, langevin, step, mode, (isMoved) => {
    if (isMoved) publishThresholds(chain, thresholds, langevin.move);
    const total = sumByCategory(chain, thresholds, !isMoved && learningRate !== null);
    if (!isMoved && learningRate !== null) learnInformation(chain, thresholds, learningRate);
    langevin.matrix.set(information);

    for (let i = 0; i < gradient.length; i++) gradient[i] = sums.upper[i] + sums.lower[i + LANES];
    addLocationPrior(chain, total, { thresholdGradient: gradient });
    // The change of variables adds Σθ.
    for (let i = 0; i < logGaps.length; i++) {
      total[i & 1] += logGaps[i] + (isMoved ? langevin.move[i] : 0);
      langevin.gradient[i] = jacobianColumn(thresholds, i >> 1, i & 1).reduce(
        (slope, value, index) => slope + value * gradient[LANES * index + (i & 1)],
        1,
      );
    }
    return total;
  });
  chain.kernels.addScaled(logGaps, 1, langevin.move, logGaps);
  publishThresholds(chain, thresholds, null);
}
