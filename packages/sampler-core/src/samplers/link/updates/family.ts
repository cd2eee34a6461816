// The family's own parameters, such as the negative binomial's shape, given the linear predictor.
import { LANES } from '../../../kernels/kernels.js';
import { logGamma } from '../../../math/special.js';
import { sliceScale } from '../../shared/scale.js';
import { addSum, type Chain } from '../chain.js';
import type { Histogram } from '../design/design.js';
import { VALUE, type RowReader } from '../rows/reader.js';

/** Beyond a shape of e²⁰ no count can be told from a Poisson one, and the likelihood would be lost to rounding. */
const MAX_LOG_SHAPE = 20;
const MAX_SUMMED_LOGS = 16;

/** Hands the parameters to the likelihood kernel. */
export function publishFamily({ state: { family, parameters } }: Chain): void {
  for (let i = 0; i < LANES * family.length; i++) parameters[i] = Math.exp(family[i >> 1].logScale[i & 1]);
}

/** Σ log Γ(y + shape) − log Γ(shape) */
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

/** What the kernel leaves out. */
function logNormaliser({ design, state }: Chain, lane: number): number {
  const logScale = state.family[0].logScale[lane];
  if (logScale > MAX_LOG_SHAPE) return -Infinity;
  return logRisingFactorials(design.histogram, Math.exp(logScale)) - design.events.total * logScale;
}

const total = new Float64Array(LANES);

export function drawFamilyParameters(rows: RowReader, adapts: boolean): void {
  const { chain, own } = rows;
  for (const parameter of chain.state.family) {
    sliceScale(parameter, chain.random, adapts, () => {
      publishFamily(chain);
      rows.read(own.current, VALUE);
      for (let lane = 0; lane < LANES; lane++) total[lane] = logNormaliser(chain, lane);
      addSum(chain, 1, own.current.logLikelihood, total);
      return total;
    });
  }
}
