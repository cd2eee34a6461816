// The effective sample size of Vehtari et al. (2021), section 3.2, with Geyer's (1992) truncation.
import { meanAutocovariance } from './autocovariance.js';
import { mean, variance } from '../math/vectors.js';
import { isConstant, type Chains } from './chains.js';

/** For chains that are already split. NaN where it is undefined. */
export function effectiveSampleSize(chains: Chains): number {
  const length = chains[0].length;
  if (length < 3 || isConstant(chains)) return NaN;
  const autocovariance = meanAutocovariance(chains);
  const within = (autocovariance(0) * length) / (length - 1);
  const total = (within * (length - 1)) / length + variance(chains.map(mean));
  const autocorrelation = (lag: number): number => 1 - (within - autocovariance(lag)) / total;

  // Sums of successive pairs count while they stay positive, and are made to decrease.
  let lag = 0;
  let even = 1;
  let pair = 1 + autocorrelation(1);
  let ceiling = Infinity;
  let sum = 0;
  while (lag < length - 5 && pair > 0) {
    ceiling = Math.min(ceiling, pair);
    sum += ceiling;
    lag += 2;
    even = autocorrelation(lag);
    pair = even + autocorrelation(lag + 1);
  }

  const draws = chains.length * length;
  const time = lag === 0 ? 2 : -1 + 2 * sum + (even > 0 || pair >= 0 ? even : 0);
  return draws / Math.max(time, 1 / Math.log10(draws));
}
