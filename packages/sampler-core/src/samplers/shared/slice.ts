// Slice sampling by shrinkage (Neal, 2003), for both lanes in step so that they share each evaluation.
import { LANES, type Lanes } from '../../kernels/kernels.js';
import { ModelError } from '../../messages/errors.js';
import type { Random } from '../../random/random.js';

/** Writes the log density of each lane's `point` to `out`. NaN counts as zero density. */
export type LogDensity = (point: Lanes, out: Lanes) => void;

/** On a logarithmic scale, wide enough for any posterior. */
export const WIDEST_SLICE = 16;
/** An interval of this many mean jumps seldom cuts the slice, so successive draws are nearly independent. */
const JUMPS_PER_WIDTH = 30;
const ADAPTATION_RATE = 0.1;

export interface SliceEffort {
  rounds?: number;
  jumpsPerWidth?: number;
}

/** Where each evaluation reads the rows, a narrower interval saves more of them than it loses in independence. */
export const COSTLY: SliceEffort = { jumpsPerWidth: 10 };

const trial = new Float64Array(LANES);
const density = new Float64Array(LANES);
const threshold = new Float64Array(LANES);
const low = new Float64Array(LANES);
const high = new Float64Array(LANES);

export function numericalFailure(): ModelError {
  return new ModelError(
    'numerical_failure',
    'The sampler lost all numerical precision. This happens when the factors explain the response almost exactly, or when a prior or a weight is many orders of magnitude away from the data. Check the response, and the units of the priors and weights.',
  );
}

/**
 * Moves `point` in place. The last evaluation of `logDensity` is at the new point in both lanes. With `adapts`, which
 * is valid only in warm-up, `width` follows the size of the jumps.
 */
export function slice(
  random: Random,
  point: Lanes,
  width: Lanes,
  adapts: boolean,
  logDensity: LogDensity,
  { rounds = 1, jumpsPerWidth = JUMPS_PER_WIDTH }: SliceEffort = {},
): void {
  logDensity(point, density);
  for (let round = 0; round < rounds; round++) sliceOnce(random, point, width, adapts, logDensity, jumpsPerWidth);
}

/** Needs `density` at the point, and leaves it at the new one. */
function sliceOnce(
  random: Random,
  point: Lanes,
  width: Lanes,
  adapts: boolean,
  logDensity: LogDensity,
  jumpsPerWidth: number,
): void {
  for (let lane = 0; lane < LANES; lane++) {
    if (!Number.isFinite(density[lane])) throw numericalFailure();
    threshold[lane] = density[lane] + Math.log(random.uniform(lane));
    low[lane] = point[lane] - width[lane] * random.uniform(lane);
    high[lane] = low[lane] + width[lane];
  }

  for (let pending = (1 << LANES) - 1; pending;) {
    for (let lane = 0; lane < LANES; lane++) {
      if (pending & (1 << lane)) trial[lane] = low[lane] + (high[lane] - low[lane]) * random.uniform(lane);
    }
    logDensity(trial, density);
    for (let lane = 0; lane < LANES; lane++) {
      if (density[lane] >= threshold[lane] || trial[lane] === point[lane]) pending &= ~(1 << lane);
      else if (trial[lane] < point[lane]) low[lane] = trial[lane];
      else high[lane] = trial[lane];
    }
  }

  for (let lane = 0; lane < LANES; lane++) {
    const wanted = Math.min(WIDEST_SLICE, jumpsPerWidth * Math.abs(trial[lane] - point[lane]));
    if (adapts) width[lane] += ADAPTATION_RATE * (wanted - width[lane]);
    point[lane] = trial[lane];
  }
}
