// Summaries and convergence diagnostics of one quantity, as Vehtari et al. (2021) define them.
import { mean, variance } from '../math/vectors.js';
import { atOrBelow, fold, isConstant, pooled, quantile, split, type Chains } from './chains.js';
import { effectiveSampleSize } from './ess.js';
import { rankNormalise, sortedValues } from './ranks.js';
import { scaleReduction } from './rhat.js';

export interface Estimate {
  mean: number;
  sd: number;
  q5: number;
  median: number;
  q95: number;
}

/** Each is null where it is undefined, as for a constant. */
export interface Diagnostics {
  mcseMean: number | null;
  essBulk: number | null;
  essTail: number | null;
  rhat: number | null;
}

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export function estimate(chains: Chains): Estimate {
  const first = chains[0][0];
  if (isConstant(chains)) return { mean: first, sd: 0, q5: first, median: first, q95: first };
  const sorted = sortedValues(pooled(chains));
  return {
    mean: mean(sorted),
    sd: Math.sqrt(variance(sorted)),
    q5: quantile(sorted, 0.05),
    median: quantile(sorted, 0.5),
    q95: quantile(sorted, 0.95),
  };
}

/** Summarises draws given as one array for each chain, all of one length. */
export function summariseDraws(chains: Chains): Estimate & Diagnostics {
  const summary = estimate(chains);
  const halves = split(chains);
  const bulk = rankNormalise(halves);
  const tails = rankNormalise(fold(halves, summary.median));
  const tailSizes = [summary.q5, summary.q95].map((threshold) => effectiveSampleSize(atOrBelow(halves, threshold)));
  return {
    ...summary,
    mcseMean: finiteOrNull(summary.sd / Math.sqrt(effectiveSampleSize(halves))),
    essBulk: finiteOrNull(effectiveSampleSize(bulk)),
    essTail: finiteOrNull(Math.min(...tailSizes)),
    rhat: finiteOrNull(Math.max(scaleReduction(bulk), scaleReduction(tails))),
  };
}
