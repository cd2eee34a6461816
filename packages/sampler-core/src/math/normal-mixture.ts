// Quantiles of an equal mixture of normals.
import { normalQuantile } from './normal-quantile.js';
import { normalCdf, normalDensity } from './special.js';
import { dot, mean, variance } from './vectors.js';

/** Φ by linear interpolation, which is good to 2e-6. */
const REACH = 8;
const STEPS_PER_UNIT = 128;
const TABLE = Float64Array.from({ length: 2 * REACH * STEPS_PER_UNIT + 2 }, (_, step) =>
  normalCdf(step / STEPS_PER_UNIT - REACH),
);
const TOLERANCE = 0.02;

/** Newton's method from the quantile of one normal with the same moments, kept inside a shrinking bracket. */
export function mixtureQuantiles(
  means: Float64Array,
  spreads: Float64Array,
  spreadFactor: number,
  probabilities: readonly number[],
): number[] {
  const centre = mean(means);
  const spread = Math.sqrt((variance(means) || 0) + (spreadFactor ** 2 * dot(spreads, spreads)) / spreads.length);
  return probabilities.map((probability) => {
    const score = normalQuantile(probability);
    // By Chebyshev's inequality the quantile lies within this.
    const reach = spread / Math.sqrt(Math.min(probability, 1 - probability));
    let [low, high, point] = [centre - reach, centre + reach, centre + spread * score];
    for (let round = 0; round < 50; round++) {
      let [below, slope] = [0, 0];
      for (let i = 0; i < means.length; i++) {
        const stepsPerUnit = STEPS_PER_UNIT / (spreadFactor * spreads[i]);
        const position = Math.min(
          2 * REACH * STEPS_PER_UNIT,
          Math.max(0, (point - means[i]) * stepsPerUnit + REACH * STEPS_PER_UNIT),
        );
        const step = position | 0;
        const rise = TABLE[step + 1] - TABLE[step];
        below += TABLE[step] + (position - step) * rise;
        slope += rise * stepsPerUnit;
      }
      const excess = below - probability * means.length;
      if (excess > 0) high = point;
      else low = point;
      const next = point - excess / slope;
      if (
        Math.abs(excess) < TOLERANCE * means.length * normalDensity(score) &&
        Math.abs(next - point) < TOLERANCE * spread
      )
        return next;
      point = next > low && next < high ? next : (low + high) / 2;
    }
    return point;
  });
}
