// The prior of λ: that of its length, and a Dirichlet on the dimensions' shares of their total precision.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logScaleDensity } from '../../../priors/prior.js';
import { squaredLength, type Chain } from '../chain.js';

/** Σ 1/λ² */
function totalPrecision(scales: Lanes, lane: number): number {
  let total = 0;
  for (let i = lane; i < scales.length; i += LANES) total += 1 / scales[i] ** 2;
  return total;
}

/** Of λ as a point in space. */
export function logScalesPrior(
  { design: { prior, rank, concentration }, state: { scales } }: Chain,
  lane: number,
): number {
  let total = logScaleDensity(prior, 0.5 * Math.log(squaredLength(scales, lane)));
  for (let i = lane; i < scales.length; i += LANES) total -= (2 * concentration + 1) * Math.log(Math.abs(scales[i]));
  return total - concentration * rank * Math.log(totalPrecision(scales, lane));
}

/** Its slope in one element, as if the prior of ‖λ‖ were flat, which over a step it nearly is. */
export function priorSlope({ design: { rank, concentration }, state: { scales } }: Chain, i: number): number {
  const share = 1 / scales[i] ** 2 / totalPrecision(scales, i & 1);
  return (2 * concentration * (rank * share - 1) - 1) / scales[i] + scales[i] / squaredLength(scales, i & 1);
}
