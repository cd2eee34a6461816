// What the log posterior has in the fixed effects and thresholds besides the rows' passes: their events and their priors.
import { LANES, type Lanes } from '../../kernels/kernels.js';
import { locationValue } from '../shared/locations.js';
import type { Chain } from './chain.js';

/** Each is added to. That of γ may be shorter than γ. */
export interface Gradients {
  fixed?: Lanes;
  thresholds?: Lanes;
}

export function addLocationPrior({ design, state }: Chain, total: Lanes, { fixed, thresholds }: Gradients): void {
  for (const location of design.locations) {
    const { row, threshold, mean, precision } = location;
    if (precision === 0) continue;
    for (let lane = 0; lane < LANES; lane++) {
      const deviation = locationValue(location, state.fixed.values, state.thresholds?.values ?? null, lane) - mean;
      total[lane] -= 0.5 * precision * deviation * deviation;
      for (let i = lane; fixed && i < fixed.length && i < LANES * row.length; i += LANES)
        fixed[i] -= precision * deviation * row[i >> 1];
      if (thresholds && threshold !== null) thresholds[LANES * threshold + lane] -= precision * deviation;
    }
  }
}

/** The priors and Σ events · η, as far as they depend on γ and the thresholds. */
export function addLocationTerms(chain: Chain, total: Lanes, gradients: Gradients = {}): void {
  const { design, state } = chain;
  const { fixed, thresholds } = gradients;
  addLocationPrior(chain, total, gradients);
  for (let i = 0; i < LANES * design.fixed.width; i++) {
    total[i & 1] += design.fixed.events[i >> 1] * state.fixed.values[i];
    if (fixed && i < fixed.length) fixed[i] += design.fixed.events[i >> 1];
  }
  for (let i = 0; state.thresholds && i < LANES * design.thresholds; i++) {
    total[i & 1] -= design.events.thresholds[i >> 1] * state.thresholds.values[i];
    if (thresholds) thresholds[i] -= design.events.thresholds[i >> 1];
  }
}
