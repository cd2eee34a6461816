// Means, standard deviations and cheap diagnostics of the levels, from their running sums over all draws.
import { LANES } from '../kernels/kernels.js';
import { BATCH_DRAWS } from '../run/level-record.js';
import type { Plan } from '../run/plan.js';
import { effectsOf } from '../run/trace.js';

/** By level, in standard units. A diagnostic is NaN where it is undefined. */
export interface LevelMoments {
  mean: Float64Array;
  sd: Float64Array;
  essBulk: Float64Array;
  rhat: Float64Array;
}

/**
 * R-hat compares whole chains. The ESS comes from the variance of batch means about the mean of all chains, inflated
 * by (1 + ρ)/(1 − ρ) for their lag-one autocorrelation ρ, so that slow drift and disagreement between chains count.
 */
export function levelMoments(
  { pairs, settings: { chains }, outline, positionOfLevel }: Plan,
  effect: number,
  draws: number,
): LevelMoments {
  const positions = positionOfLevel[effectsOf(outline)[effect].term];
  const column = (): Float64Array => new Float64Array(positions.length);
  const result = { mean: column(), sd: column(), essBulk: column(), rhat: column() };
  const batchesPerChain = Math.floor(draws / BATCH_DRAWS);
  const batches = chains * batchesPerChain;
  const total = chains * draws;

  for (let level = 0; level < positions.length; level++) {
    let sum = 0;
    let closedSum = 0;
    let squares = 0;
    let chainSumSquares = 0;
    let batchSquares = 0;
    let stepSquares = 0;
    for (let chain = 0; chain < chains; chain++) {
      const { moments } = pairs[chain >> 1].records[effect];
      const i = LANES * positions[level] + (chain & 1);
      const chainSum = moments.sums[i] + moments.batch[i];
      sum += chainSum;
      chainSumSquares += chainSum * chainSum;
      closedSum += moments.sums[i];
      squares += moments.squares[i];
      batchSquares += moments.batchSquares[i];
      stepSquares += moments.stepSquares[i];
    }

    const variance = total > 1 ? Math.max(0, squares - (sum * sum) / total) / (total - 1) : 0;
    const within = (squares - chainSumSquares / draws) / (total - chains);
    const between = (chainSumSquares - (sum * sum) / chains) / (draws * draws * (chains - 1));
    const batchVariance = (batchSquares - (closedSum * closedSum) / batches) / (batches - 1);
    const correlation = Math.max(0, 1 - stepSquares / (batches - chains) / (2 * batchVariance));
    const time = ((batchVariance / (BATCH_DRAWS * variance)) * (1 + correlation)) / (1 - correlation);

    result.mean[level] = sum / total;
    result.sd[level] = Math.sqrt(variance);
    result.essBulk[level] = batchesPerChain > 1 ? total / Math.max(1, time) : NaN;
    result.rhat[level] = chains > 1 && draws > 1 ? Math.sqrt((draws - 1) / draws + between / within) : NaN;
  }
  return result;
}

/** The least ESS and the greatest R-hat among the levels. */
export function worstOfLevels(coefficients: readonly LevelMoments[]): { essBulk: number; rhat: number } {
  const worst = { essBulk: Infinity, rhat: -Infinity };
  for (const { essBulk, rhat } of coefficients) {
    for (let level = 0; level < essBulk.length; level++) {
      worst.essBulk = Math.min(worst.essBulk, essBulk[level]);
      worst.rhat = Math.max(worst.rhat, rhat[level]);
    }
  }
  return worst;
}
