// Dispersed starting points, so that R-hat can tell whether the chains have forgotten them.
import { dispersePartials } from '../shared/covariance.js';
import { disperseScale } from '../shared/scale.js';
import type { Chain } from './state.js';
import { refreshBlock } from './updates/block.js';

/** Spreads the standard deviations widely around an equal split of the variance, and draws the levels from their priors. */
export function start(chain: Chain, adjust?: () => void): void {
  const { state, random } = chain;
  for (const scale of state.scales) disperseScale(scale, random, 1 / Math.sqrt(state.scales.length), 2);
  for (const { effects, covariance } of state.factors) {
    dispersePartials(covariance, random);
    effects.forEach((levels, r) => {
      random.fillNormal(levels);
      const { logScale } = covariance.scales[r];
      // A constant prior may be far wider than the data, whose standard deviation is 1.
      for (let i = 0; i < levels.length; i++) levels[i] *= Math.min(2, Math.exp(logScale[i & 1]));
    });
  }
  adjust?.();
  state.blocks.forEach((_, index) => refreshBlock(chain, index));
}
