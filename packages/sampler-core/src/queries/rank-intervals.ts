// The uncertainty of a league table.
import { quantile } from '../diagnostics/chains.js';
import { indices } from '../math/buckets.js';
import type { JointDraws } from './joint-draws.js';
import { levelCount } from './label-index.js';

export type RankIntervals = Record<'rankQ5' | 'rankMedian' | 'rankQ95', Float64Array>;

const MAX_RANKED_VALUES = 2 ** 24;

/** The posterior of each level's place in its league table, where 1 is the greatest effect. */
export function rankIntervals(fit: JointDraws, factor: number, coefficient: number): RankIntervals {
  const levels = levelCount(fit.factors[factor].labels);
  const { draws } = fit.factors[factor].coefficients[coefficient];
  const used = Math.min(fit.count, 1000, Math.max(20, Math.floor(MAX_RANKED_VALUES / levels)));
  const ranks = new Int32Array(levels * used);
  const values = new Float32Array(levels);
  // Each draw's order is sorted from the one before, which is close to it.
  const order = indices(levels);
  for (let slot = 0; slot < used; slot++) {
    const draw = Math.floor((slot * fit.count) / used);
    for (let level = 0; level < levels; level++) values[level] = draws[level * fit.count + draw];
    order
      .sort((left, right) => values[right] - values[left])
      .forEach((level, place) => (ranks[level * used + slot] = place + 1));
  }
  for (let level = 0; level < levels; level++) ranks.subarray(level * used, (level + 1) * used).sort();
  const column = (probability: number): Float64Array =>
    new Float64Array(levels).map((_, level) =>
      Math.round(quantile(ranks.subarray(level * used, (level + 1) * used), probability)),
    );
  return { rankQ5: column(0.05), rankMedian: column(0.5), rankQ95: column(0.95) };
}
