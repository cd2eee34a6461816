// A Gaussian stand-in for each row's likelihood, with slope ḡ − w̃ (η − η̄), learnt in warm-up and fixed afterwards.
// It only shapes proposals: every move is accepted or refused by the true likelihood.
import { LANES, type Lanes } from '../../kernels/kernels.js';
import { crossWithLevels, gramMatrix } from '../shared/cross-products.js';
import { evaluateTile } from './rows.js';
import type { Chain } from './state.js';

function laneOf(vector: Lanes, lane: number, values: Float64Array | null): Float64Array {
  const own = new Float64Array(vector.length / LANES);
  for (let i = 0; i < own.length; i++) own[i] = vector[LANES * i + lane] * (values ? values[i] : 1);
  return own;
}

function setLane(vector: Lanes, lane: number, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) vector[LANES * i + lane] = values[i];
}

function refreshCrossProducts({ design, state }: Chain): void {
  const { weights } = state.rows.vectors;
  const { sets } = design.fixed;
  for (let lane = 0; lane < LANES; lane++) {
    const own = laneOf(weights, lane, null);
    setLane(state.fixed.gram, lane, gramMatrix(sets, own, design.rows));
    design.factors.forEach(({ terms, buckets }, factor) => {
      terms.forEach(({ values }, r) => {
        setLane(
          state.factors[factor].surrogate.cross[r],
          lane,
          crossWithLevels(buckets, sets, values ? laneOf(weights, lane, values) : own).values,
        );
      });
    });
  }
}

/** Moves the running means the fraction `rate` of the way to the current state, and refreshes their sums by level. */
export function updateSurrogate(chain: Chain, rate: number): void {
  const { design, state, kernels } = chain;
  const blend = (mean: Lanes, latest: Lanes): void => {
    kernels.addScaled(mean, -rate, mean, mean);
    kernels.addScaled(mean, rate, latest, mean);
  };
  for (const { surrogate } of state.factors)
    for (const sums of [...surrogate.curvature, ...surrogate.interceptCross]) sums.fill(0);
  for (const tile of chain.tiles) {
    evaluateTile(chain, tile, [], true);
    blend(tile.weights, tile.curvatures);
    blend(tile.meanSlopes, tile.slopes);
    blend(tile.meanPredictor, tile.predictor);
    design.factors.forEach(({ terms, products }, factor) => {
      const { curvature, interceptCross } = state.factors[factor].surrogate;
      products.forEach((product, entry) => kernels.sumTerm(product, tile.first, tile.weights, curvature[entry]));
      terms.forEach((term, r) => kernels.sumTerm(term, tile.first, tile.weights, interceptCross[r]));
    });
  }
  refreshCrossProducts(chain);
}

/** Σ z · (the surrogate's slope) by level. */
export function sumSurrogateSlopes({ design, tiles, kernels }: Chain, factor: number, sums: readonly Lanes[]): void {
  const { terms } = design.factors[factor];
  for (const vector of sums) vector.fill(0);
  for (const { first, predictor, meanPredictor, weights, meanSlopes, slopes } of tiles) {
    kernels.addScaled(meanPredictor, -1, predictor, slopes);
    kernels.multiply(slopes, weights, slopes);
    kernels.addScaled(slopes, 1, meanSlopes, slopes);
    for (let r = 0; r < terms.length; r++) kernels.sumTerm(terms[r], first, slopes, sums[r]);
  }
}
