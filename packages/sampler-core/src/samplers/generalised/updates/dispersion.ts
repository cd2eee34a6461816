// Sigma and the negative binomial's shape, given the linear predictor.
import { LANES } from '../../../kernels/kernels.js';
import { logGamma } from '../../../math/special.js';
import { drawScaleGivenSquares, isFree, sliceScale, type Scale } from '../../shared/scale.js';
import type { Histogram } from '../design.js';
import { totalLogLikelihood } from '../rows.js';
import type { Chain } from '../state.js';

/** Beyond a shape of e²⁰ no count can be told from a Poisson one, and the likelihood would be lost to rounding. */
const MAX_LOG_SHAPE = 20;
const MAX_SUMMED_LOGS = 16;

/** Hands sigma or the shape to the likelihood kernel. */
export function publishDispersion({ design, state: { extra, parameters } }: Chain): void {
  for (let lane = 0; extra && lane < LANES; lane++) {
    parameters[lane] = design.likelihood.name === 'gaussian' ? extra.precision[lane] : Math.exp(extra.logScale[lane]);
    parameters[LANES + lane] = extra.logScale[lane];
  }
}

/** Σ log Γ(y + shape) − log Γ(shape), which the kernel leaves out. */
function logRisingFactorials({ values, counts }: Histogram, shape: number): number {
  let total = 0;
  let rising = 0;
  values.forEach((value, index) => {
    const previous = index ? values[index - 1] : 0;
    if (value - previous > MAX_SUMMED_LOGS) rising += logGamma(shape + value) - logGamma(shape + previous);
    else for (let count = previous; count < value; count++) rising += Math.log(shape + count);
    total += counts[index] * rising;
  });
  return total;
}

function drawSigma(chain: Chain, sigma: Scale, adapts: boolean): void {
  const squares = totalLogLikelihood(chain, []);
  for (let lane = 0; lane < LANES; lane++) squares[lane] *= -2 / sigma.precision[lane];
  drawScaleGivenSquares(sigma, chain.random, adapts, chain.design.rows, squares);
}

function drawShape(chain: Chain, shape: Scale, adapts: boolean): void {
  sliceScale(shape, chain.random, adapts, () => {
    publishDispersion(chain);
    const total = totalLogLikelihood(chain, []);
    for (let lane = 0; lane < LANES; lane++) {
      const logShape = shape.logScale[lane];
      total[lane] +=
        logShape > MAX_LOG_SHAPE ? -Infinity : logRisingFactorials(chain.design.histogram, Math.exp(logShape));
    }
    return total;
  });
}

export function drawDispersion(chain: Chain, adapts: boolean): void {
  const { extra } = chain.state;
  if (!extra || !isFree(extra)) return;
  (chain.design.likelihood.name === 'gaussian' ? drawSigma : drawShape)(chain, extra, adapts);
  publishDispersion(chain);
}
