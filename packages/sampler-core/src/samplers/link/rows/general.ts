// The pass on the scale of η, which serves any family and any design. It takes the quickest way that is open to it.
import type { Lanes } from '../../../kernels/kernels.js';
import type { Chain } from '../chain.js';
import type { LevelPoint } from '../state.js';
import { GammaLevels } from './gamma-levels.js';
import { sumPlainLevels } from './plain-levels.js';
import { eachTile, sumOuterProducts, sumThresholdSlopes, wantsDerivatives, type Wanted } from './tiles.js';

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
    if (patternSlopes) this.readTiles(point, wanted, patternSlopes);
    else if (this.gamma) this.gamma.read(point, wanted);
    else if (!sumPlainLevels(this.chain, this.factor, point, wanted)) this.readTiles(point, wanted, null);

    const { design, kernels } = this.chain;
    const { events } = design.factors[this.factor];
    for (let r = 0; design.events.total > 0 && r < events.length; r++) {
      kernels.addProducts(1, events[r], point.effects[r], point.logLikelihood);
      kernels.addScaled(point.gradient[r], 1, events[r], point.gradient[r]);
    }
  }

  private readTiles(point: LevelPoint, wanted: Wanted, patternSlopes: Lanes | null): void {
    const { chain, factor } = this;
    const { design, state, kernels } = chain;
    const [block, own] = [design.factors[factor], state.factors[factor]];
    const thresholds = wanted.thresholdSlopes && !design.patterns.thresholds ? state.thresholds : null;
    const withDerivatives = wantsDerivatives(wanted);
    kernels.fillFrom(null, point.logLikelihood);
    for (const sums of point.gradient) kernels.fillFrom(null, sums);
    if (wanted.curvature) for (const sums of own.curvature) kernels.fillFrom(null, sums);

    eachTile(chain, factor, point.effects, wanted, (place, tile) => {
      kernels.sumByLevel(block.rows, place, null, null, tile.logDensities, point.logLikelihood);
      if (!withDerivatives) return;
      for (let r = 0; r < block.covariates.length; r++)
        kernels.sumByLevel(block.rows, place, block.covariates[r], null, tile.slopes, point.gradient[r]);
      if (wanted.curvature) sumOuterProducts(chain, factor, place, tile.curvatures, own.curvature);
      if (patternSlopes && block.patterns) kernels.sumTerm(block.patterns, place.first, tile.slopes, patternSlopes);
      if (thresholds) sumThresholdSlopes(chain, factor, place, tile, thresholds.slopes);
    });
  }
}
