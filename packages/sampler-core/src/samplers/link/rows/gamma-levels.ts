// The gamma family's rows of a level with an intercept alone act as one row. With d = log y − η and W their weight,
//
//   Σ w (d − eᵈ) = W (m − eᵐ) + K,    where eᵐ = Σ w eᵈ / W,
//
// and a move of the level changes m but not K. So one pass serves all moves of a factor, and of the shape.
import type { Chain } from '../chain.js';
import type { GammaState } from '../family-state.js';
import type { LevelPoint } from '../state.js';
import { sumTiles } from './tile-sums.js';
import type { Wanted } from './tiles.js';

/** It holds while the other factors stay as they are. */
export class GammaLevels {
  /** The version of the patterns that the rows were summed under. */
  private version = -1;

  constructor(
    private readonly chain: Chain,
    private readonly factor: number,
    private readonly own: GammaState,
  ) {}

  /** Needs `state.common`. */
  read(point: LevelPoint, wanted: Wanted): void {
    const { own, factor } = this;
    const { design, state, kernels, patterns } = this.chain;
    const block = design.factors[factor];
    if (block.patterns) patterns.asLinear();
    if (this.version !== patterns.version) this.sumRows(point);
    this.version = patterns.version;

    kernels.addScalar(point.effects[0], state.common, own.predictor);
    kernels.addScaled(own.predictor, -1, own.centres, own.predictor);
    const asRows = { ...block.likelihood, response: own.response };
    kernels.likelihood(asRows, 0, state.parameters, own.predictor, point.logLikelihood, own);
    kernels.multiply(point.logLikelihood, own.weights, point.logLikelihood);
    kernels.addMultiple(1, state.parameters, own.constants, point.logLikelihood);
    kernels.multiply(own.slopes, own.weights, point.gradient[0]);
    if (wanted.curvature) kernels.multiply(own.curvatures, own.weights, state.factors[factor].curvature[0]);
  }

  /** With a shape of 1 a row's log density is d − eᵈ, and its curvature eᵈ. */
  private sumRows(point: LevelPoint): void {
    const { chain, factor } = this;
    const { state, kernels } = chain;
    const { weights, centres, constants, predictor: negated } = this.own;
    const [sums] = state.factors[factor].curvature;
    sumTiles(chain, factor, point, { curvature: true, atUnitShape: true });
    kernels.fillFrom(null, negated);
    kernels.addScaled(point.logLikelihood, 1, sums, constants);
    kernels.divide(sums, weights, sums);
    kernels.subtractLog(sums, negated);
    kernels.addProducts(1, weights, negated, constants);
    kernels.addScalar(point.effects[0], state.common, centres);
    kernels.addScaled(centres, -1, negated, centres);
  }
}
