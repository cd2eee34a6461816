// The 5% and 95% quantiles of a level's kept draws, found by counting, which needs no copy and no branch for each draw.
import type { MomentKernels } from '../kernels/kernels.js';
import { NORMAL_Q95 } from '../math/normal-quantile.js';
import { selectQuantile } from '../math/selection.js';

/** With fewer draws than this, the normal approximation gives better quantiles than they do. */
const MIN_DRAWS = 200;
const NORMAL_DENSITY_AT_Q95 = 0.103;
/** Normal draws take about five. Ties may leave no bound to be found. */
const MAX_COUNTS = 24;

/** R's type 7, of the lower tail where `side` is −1. It seeks a bound with just the right number of draws at or below it. */
export function tailQuantile(
  kernels: MomentKernels,
  draws: Float32Array,
  side: number,
  mean: number,
  sd: number,
): number {
  let bound = mean + side * NORMAL_Q95 * sd;
  if (draws.length < MIN_DRAWS) return bound;
  const probability = side < 0 ? 0.05 : 0.95;
  const position = probability * (draws.length - 1);
  const wanted = Math.floor(position) + 1;
  let gap = sd / (NORMAL_DENSITY_AT_Q95 * draws.length);
  let low = -Infinity;
  let high = Infinity;
  for (let counts = 0; counts < MAX_COUNTS; counts++) {
    const lacking = wanted - kernels.countAtMost(draws, bound);
    if (lacking === 0) return kernels.interpolateAround(draws, bound, position + 1 - wanted);
    if (lacking > 0) low = bound;
    else high = bound;
    bound += lacking * gap;
    if (bound <= low || bound >= high) bound = (low + high) / 2;
    // Steps that fall short grow, until bisection takes over.
    else gap *= 1.25;
  }
  return selectQuantile(Float64Array.from(draws), probability);
}
