// A latent term as it is reported: its vectors have the mean 0, and what their means add is in the intercepts.
import { LANES, type Lanes } from '../../kernels/kernels.js';
import { addProjections, leanOf, squaredLength, type Chain } from './chain.js';

/** Of a side's reported intercepts; NaN for a side with slopes. */
export function interceptVariance(chain: Chain, side: number, lane: number): number {
  return 1 / (chain.intercepts[side]?.scale.precision[lane] ?? NaN) + squaredLength(leanOf(chain, side), lane);
}

export function totalIntercepts(chain: Chain): void {
  chain.intercepts.forEach((own, side) => {
    const { mean, totals } = chain.state.sides[side];
    if (own) addProjections(chain, side, leanOf(chain, side), mean, own.effects, totals);
  });
}

/** For each of the design's pairs of levels: their intercepts and their term. */
export function readProbes({ design, state: { scales, sides } }: Chain, lane: number, target: Float64Array): void {
  const [left, right] = sides;
  design.probes.forEach(([first, second], probe) => {
    let total = left.totals[LANES * first + lane] + right.totals[LANES * second + lane];
    for (let i = lane; i < scales.length; i += LANES) {
      const u = left.vectors[first * scales.length + i] - left.mean[i];
      total += scales[i] * u * (right.vectors[second * scales.length + i] - right.mean[i]);
    }
    target[probe] = total;
  });
}

/** Both sides' vectors, scaled alike so that the term is their dot product, and then the population's rows. */
export function publishVectors(chain: Chain): Lanes {
  const { scales, sides, published, matrix } = chain.state;
  const spreads = scales.map((scale) => Math.sqrt(Math.abs(scale)));
  const signs = sides.map((_, side) => scales.map((scale) => (side ? Math.sign(scale) : 1)));
  let end = 0;
  const next = (length: number): Lanes => published.subarray(end, (end += length));
  sides.forEach(({ vectors, mean }, side) => {
    const factors = matrix.subarray(0, scales.length);
    spreads.forEach((spread, i) => (factors[i] = signs[side][i] * spread));
    chain.kernels.rescale(factors, mean, vectors, next(vectors.length));
  });
  next(scales.length).set(spreads);
  sides.forEach((_, side) => {
    const deviations = Array.from({ length: LANES }, (_, lane) => Math.sqrt(interceptVariance(chain, side, lane)));
    next(scales.length).set(leanOf(chain, side).map((lean, i) => (signs[side][i] * lean) / deviations[i & 1] || 0));
  });
  return published;
}
