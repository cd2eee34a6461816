// Parameter expansion (Liu and Wu, 1999): scales a factor's levels and their standard deviation together.
import { LANES } from '../../../kernels/kernels.js';
import { logScaleDensity } from '../../../priors/prior.js';
import { isFree, setScale } from '../../shared/scale.js';
import type { Chain, InterceptState } from '../state.js';

const curvature = new Float64Array(LANES);

/**
 * Takes (a, σ) to (αa, |α|σ) with α ~ N(a·e/Σna², 1/(τ₀ Σna²)), the likelihood of α. That is a Gibbs step under a flat
 * prior on σ; under any other it is accepted with the ratio of the prior densities. Needs the totals e = u − Gβ.
 */
export function expand({ state, kernels, random }: Chain, { tiers }: InterceptState): void {
  const { scale, effects, weights, totals, scratch } = tiers[0];
  if (!isFree(scale)) return;
  const { out } = state;
  kernels.multiply(weights, effects, scratch);
  kernels.dot(scratch, effects, out);
  curvature.set(out);
  kernels.dot(effects, totals, out);

  for (let lane = 0; lane < LANES; lane++) {
    const multiplier =
      out[lane] / curvature[lane] + random.normal(lane) / Math.sqrt(state.residual.precision[lane] * curvature[lane]);
    const logMultiplier = Math.log(Math.abs(multiplier));
    const [before, after] = [scale.logScale[lane], scale.logScale[lane] + logMultiplier];
    const logPriorRatio = logScaleDensity(scale.prior, after) - logScaleDensity(scale.prior, before) - logMultiplier;
    const isAccepted = Math.log(random.uniform(lane)) < logPriorRatio;
    if (isAccepted) setScale(scale, lane, after);
    out[lane] = isAccepted ? multiplier : 1;
  }
  kernels.scale(out, effects);
}
