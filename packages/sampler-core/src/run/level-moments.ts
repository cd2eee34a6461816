// Means, standard deviations and cheap diagnostics of the levels, from their running sums over all draws.
import { LANES } from '../kernels/kernels.js';
import { BATCH_DRAWS, type LevelRecord } from './level-record.js';
import type { Plan } from './plan.js';
import { effectsOf } from './trace.js';

/** In standard units. A diagnostic is NaN where it is undefined. */
export interface LevelMoments {
  mean: number;
  sd: number;
  essBulk: number;
  rhat: number;
}

/**
 * `records` has one for each pair of chains. R-hat compares whole chains. The ESS comes from the variance of batch
 * means about the mean of all chains, inflated by (1 + ρ)/(1 − ρ) for their lag-one autocorrelation ρ, so that slow
 * drift and disagreement between chains count.
 */
export function levelMoments(
  records: readonly LevelRecord[],
  position: number,
  chains: number,
  draws: number,
): LevelMoments {
  let sum = 0;
  let closedSum = 0;
  let squares = 0;
  let chainSumSquares = 0;
  let batchSquares = 0;
  let stepSquares = 0;
  for (let chain = 0; chain < chains; chain++) {
    const { moments } = records[chain >> 1];
    const i = LANES * position + (chain & 1);
    const chainSum = moments.sums[i] + moments.batch[i];
    sum += chainSum;
    chainSumSquares += chainSum * chainSum;
    closedSum += moments.sums[i];
    squares += moments.squares[i];
    batchSquares += moments.batchSquares[i];
    stepSquares += moments.stepSquares[i];
  }

  const batchesPerChain = Math.floor(draws / BATCH_DRAWS);
  const batches = chains * batchesPerChain;
  const total = chains * draws;
  const variance = total > 1 ? Math.max(0, squares - (sum * sum) / total) / (total - 1) : 0;
  const within = (squares - chainSumSquares / draws) / (total - chains);
  const between = (chainSumSquares - (sum * sum) / chains) / (draws * draws * (chains - 1));
  const batchVariance = (batchSquares - (closedSum * closedSum) / batches) / (batches - 1);
  const correlation = Math.max(0, 1 - stepSquares / (batches - chains) / (2 * batchVariance));
  const time = ((batchVariance / (BATCH_DRAWS * variance)) * (1 + correlation)) / (1 - correlation);
  return {
    mean: sum / total,
    sd: Math.sqrt(variance),
    essBulk: batchesPerChain > 1 ? total / Math.max(1, time) : NaN,
    rhat: chains > 1 && draws > 1 ? Math.sqrt((draws - 1) / draws + between / within) : NaN,
  };
}

/** For each term, the least ESS and the greatest R-hat among its levels. */
export function worstOfLevels({ outline, pairs, settings }: Plan, draws: number): { essBulk: number; rhat: number }[] {
  const worst = outline.terms.map(() => ({ essBulk: Infinity, rhat: -Infinity }));
  effectsOf(outline).forEach(({ term, levels }, effect) => {
    const records = pairs.map((pair) => pair.records[effect]);
    for (let position = 0; position < levels; position++) {
      const { essBulk, rhat } = levelMoments(records, position, settings.chains, draws);
      worst[term].essBulk = Math.min(worst[term].essBulk, essBulk);
      worst[term].rhat = Math.max(worst[term].rhat, rhat);
    }
  });
  return worst;
}
