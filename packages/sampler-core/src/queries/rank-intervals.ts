// The uncertainty of a league table.
import { quantile } from '../diagnostics/chains.js';
import { ascendingOrder } from '../math/order.js';
import type { JointDraws } from './joint-draws.js';
import { LevelEffects } from './totals.js';
import { levelCount } from './label-index.js';

export type RankIntervals = Record<'rankQ5' | 'rankMedian' | 'rankQ95', Float64Array>;

const MAX_RANKED_VALUES = 2 ** 24;

/** The posterior of each level's place in its league table, where 1 is the greatest effect. */
export function rankIntervals(fit: JointDraws, factor: number, coefficient: number, isTotal = false): RankIntervals {
  const levels = levelCount(fit.factors[factor].labels);
  const effects = new LevelEffects(fit, factor, coefficient, isTotal);
  const used = Math.min(fit.count, 1000, Math.max(20, Math.floor(MAX_RANKED_VALUES / levels)));
  const ranks = new Int32Array(levels * used);
  const negated = new Float64Array(levels);
  for (let slot = 0; slot < used; slot++) {
    const draw = Math.floor((slot * fit.count) / used);
    for (let level = 0; level < levels; level++) negated[level] = -effects.at(level, draw);
    const order = ascendingOrder(negated);
    for (let place = 0; place < levels; place++) ranks[order[place] * used + slot] = place + 1;
  }
  const [rankQ5, rankMedian, rankQ95] = Array.from({ length: 3 }, () => new Float64Array(levels));
  for (let level = 0; level < levels; level++) {
    const own = ranks.subarray(level * used, (level + 1) * used).sort();
    rankQ5[level] = Math.round(quantile(own, 0.05));
    rankMedian[level] = Math.round(quantile(own, 0.5));
    rankQ95[level] = Math.round(quantile(own, 0.95));
  }
  return { rankQ5, rankMedian, rankQ95 };
}
