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

/** The sum of the normals' distribution functions at `point`, and its derivative. `steps` is of the table, to a spread. */
function sumCdfs(
  means: Float64Array,
  spreads: Float64Array,
  steps: number,
  point: number,
): { below: number; slope: number } {
  const table = TABLE;
  const last = 2 * REACH * STEPS_PER_UNIT;
  let below = 0;
  let slope = 0;
  for (let i = 0; i < means.length; i++) {
    const stepsPerUnit = steps / spreads[i];
    let position = (point - means[i]) * stepsPerUnit + last / 2;
    if (position < 0) position = 0;
    else if (position > last) position = last;
    const step = position | 0;
    const rise = table[step + 1] - table[step];
    below += table[step] + (position - step) * rise;
    slope += rise * stepsPerUnit;
  }
  return { below, slope };
}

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
      const { below, slope } = sumCdfs(means, spreads, STEPS_PER_UNIT / spreadFactor, point);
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
