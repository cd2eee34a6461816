// The potential scale reduction of Vehtari et al. (2021), section 3.1.
import { mean, variance } from '../math/vectors.js';
import { isConstant, type Chains } from './chains.js';

/** For chains that are already split. NaN where it is undefined. */
export function scaleReduction(chains: Chains): number {
  const length = chains[0].length;
  if (length < 2 || isConstant(chains)) return NaN;
  return Math.sqrt((length - 1) / length + variance(chains.map(mean)) / mean(chains.map(variance)));
}
