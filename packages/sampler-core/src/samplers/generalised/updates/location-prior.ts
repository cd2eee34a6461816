import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { locationValue } from '../../shared/locations.js';
import type { Chain } from '../state.js';

interface Wanted {
  /** Added to the first elements of γ. */
  move?: Lanes;
  fixedGradient?: Lanes;
  thresholdGradient?: Lanes;
}

/** Adds the log prior of the fixed effects and thresholds to `total`, and its gradients to those that are given. */
export function addLocationPrior(
  { design, state }: Chain,
  total: Lanes,
  { move, fixedGradient, thresholdGradient }: Wanted,
): void {
  for (const location of design.locations) {
    const { row, threshold, mean, precision } = location;
    if (precision === 0) continue;
    for (let lane = 0; lane < LANES; lane++) {
      let deviation = locationValue(location, state.fixed.values, state.thresholds?.values ?? null, lane) - mean;
      for (let column = 0; move && column < row.length && LANES * column < move.length; column++)
        deviation += row[column] * move[LANES * column + lane];
      total[lane] -= 0.5 * precision * deviation * deviation;
      if (fixedGradient)
        for (let column = 0; column < row.length; column++)
          fixedGradient[LANES * column + lane] -= precision * deviation * row[column];
      if (thresholdGradient && threshold !== null) thresholdGradient[LANES * threshold + lane] -= precision * deviation;
    }
  }
}
