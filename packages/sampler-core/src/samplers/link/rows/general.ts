// The pass on the scale of η, which serves any family and any design. It takes the quickest way that is open to it.
import type { Lanes } from '../../../kernels/kernels.js';
import type { Chain } from '../chain.js';
import type { LevelPoint } from '../state.js';
import { GammaLevels } from './gamma-levels.js';
import { sumPlainLevels } from './plain-levels.js';
import { sumTiles } from './tile-sums.js';
import { wantsDerivatives, type Wanted } from './tiles.js';

/** It holds while the other factors stay as they are. */
export class GeneralPass {
  private readonly gamma: GammaLevels | null;

  constructor(
    private readonly chain: Chain,
    private readonly factor: number,
  ) {
    const { gamma } = chain.state.factors[factor];
    this.gamma = gamma && new GammaLevels(chain, factor, gamma);
  }

  /** Sets the sums of `point`. Needs `state.common`. */
  read(point: LevelPoint, wanted: Wanted, patternSlopes: Lanes | null): void {
    const { chain, factor, gamma } = this;
    const { design, kernels } = chain;
    if (gamma && !patternSlopes) gamma.read(point, wanted);
    else if (patternSlopes ?? !sumPlainLevels(chain, factor, point, wanted))
      sumTiles(chain, factor, point, {
        gradient: wantsDerivatives(wanted),
        curvature: wanted.curvature,
        patternSlopes: patternSlopes !== null,
        thresholdSlopes: wanted.thresholdSlopes && !design.patterns.thresholds,
      });

    const { events } = design.factors[factor];
    for (let r = 0; design.events.total > 0 && r < events.length; r++) {
      kernels.addProducts(1, events[r], point.effects[r], point.logLikelihood);
      kernels.addScaled(point.gradient[r], 1, events[r], point.gradient[r]);
    }
  }
}
