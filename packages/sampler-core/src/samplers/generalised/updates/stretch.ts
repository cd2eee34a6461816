// Multiplies the whole latent scale by λ: thresholds, fixed effects, levels and their standard deviations.
// With ordered categories these are known only relative to each other, so one at a time they would creep.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logScaleDensity } from '../../../priors/prior.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { isFree, setScale } from '../../shared/scale.js';
import { slice } from '../../shared/slice.js';
import { ALL_ROWS } from '../rows.js';
import type { Chain } from '../state.js';
import type { Thresholds } from '../threshold-state.js';
import type { Tile } from '../tiles.js';
import { addLocationPrior } from './location-prior.js';
import { publishThresholds } from './thresholds.js';

const logStretch = new Float64Array(LANES);

/** target = η + (λ − 1)(η − offset), where `excess` is λ − 1. */
function stretchTile({ design, kernels }: Chain, tile: Tile, excess: Lanes, target: Lanes): void {
  const { first, predictor, slopes: offsets } = tile;
  kernels.addTerm({ column: 0, codes: null, values: design.offset }, first, excess, offsets.fill(0), offsets);
  kernels.addScaled(predictor, design.offset ? -1 : 0, offsets, offsets);
  kernels.addMultiple(1, excess, predictor, offsets);
  target.set(offsets);
}

/** The Jacobian is λ for each fixed effect and gap. That of the levels cancels with the change in their prior. */
export function stretchLatentScale(chain: Chain, thresholds: Thresholds, adapts: boolean): void {
  const { design, state, kernels, tiles } = chain;
  const scales = state.factors.flatMap(({ covariance }) => covariance.scales);
  if (!scales.every(isFree)) return;
  const { interceptChange: excess, fixed, total } = state;
  const [fixedMove, gapMove] = [fixed.langevin.move, thresholds.langevin.move];

  slice(chain.random, logStretch.fill(0), thresholds.stretchWidth, adapts, (trial, out) => {
    for (let lane = 0; lane < LANES; lane++) excess[lane] = Math.expm1(trial[lane]);
    for (let i = 0; i < thresholds.logGaps.length; i++) gapMove[i] = trial[i & 1];
    publishThresholds(chain, thresholds, gapMove);
    kernels.addMultiple(1, excess, fixed.values, fixedMove.fill(0));
    addLocationPrior(chain, total.fill(0), { move: fixedMove });
    for (const tile of tiles) {
      stretchTile(chain, tile, excess, tile.trial);
      kernels.likelihood(design.likelihood, tile.first, state.parameters, tile.trial, tile.logDensities, null);
      kernels.sumTerm(ALL_ROWS, tile.first, tile.logDensities, total);
    }
    for (let lane = 0; lane < LANES; lane++) {
      out[lane] = total[lane] + (design.fixed.width + thresholds.langevin.size) * trial[lane];
      for (const { prior, logScale } of scales) out[lane] += logScaleDensity(prior, logScale[lane] + trial[lane]);
    }
  });

  for (const tile of tiles) stretchTile(chain, tile, excess, tile.predictor);
  kernels.addScaled(thresholds.logGaps, 1, gapMove, thresholds.logGaps);
  kernels.addScaled(fixed.values, 1, fixedMove, fixed.values);
  for (const scale of scales)
    for (let lane = 0; lane < LANES; lane++) setScale(scale, lane, scale.logScale[lane] + logStretch[lane]);
  for (const { covariance, current } of state.factors) {
    refreshPrecision(covariance);
    for (const levels of current.effects) kernels.addMultiple(1, excess, levels, levels);
  }
}
