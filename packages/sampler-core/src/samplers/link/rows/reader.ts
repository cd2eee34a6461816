// Reads the rows for one factor's updates. All else is taken from the state, and the other factors must stay as they are.
import { LANES } from '../../../kernels/kernels.js';
import type { Chain } from '../chain.js';
import type { FactorDesign } from '../design/design.js';
import type { FactorState, LevelPoint } from '../state.js';
import { GeneralPass } from './general.js';
import { ProductPass } from './products.js';
import { SinglePass } from './singles.js';
import type { Wanted } from './tiles.js';

export type { Wanted };

export const VALUE: Wanted = {};
export const GRADIENT: Wanted = { gradient: true };

/** Sets the part of η that all rows share. */
export function publishCommon({ design, state }: Chain): void {
  for (let lane = 0; lane < LANES; lane++) {
    state.common[lane] = design.commonOffset + (design.fixed.hasIntercept ? state.fixed.values[lane] : 0);
    if (design.kernel === 'negbinomial') state.common[lane] -= state.family.free[lane];
  }
}

export class RowReader {
  readonly block: FactorDesign;
  readonly own: FactorState;
  /** The passes that are open to this factor, quickest first. */
  private readonly singles: SinglePass | null;
  private readonly products: ProductPass | null;
  private readonly general: GeneralPass;

  constructor(
    readonly chain: Chain,
    readonly factor: number,
  ) {
    const { design, state } = chain;
    this.block = design.factors[factor];
    this.own = state.factors[factor];
    this.singles = state.singles && this.block.takesSingles ? new SinglePass(chain, factor, state.singles) : null;
    this.products = design.isMultiplicative && this.block.isPlain ? new ProductPass(chain, factor) : null;
    this.general = new GeneralPass(chain, factor);
  }

  /** Fills in the sums of `point`, given its effects. */
  read(point: LevelPoint, wanted: Wanted): void {
    const { design, state, kernels } = this.chain;
    publishCommon(this.chain);
    const thresholds = wanted.thresholdSlopes ? state.thresholds : null;
    const byPattern = this.block.patterns && (wanted.patternSlopes || (thresholds && design.patterns.thresholds));
    const patternSlopes = byPattern ? state.patterns.slopes : null;
    if (patternSlopes) kernels.fillFrom(null, patternSlopes);
    if (thresholds) kernels.fillFrom(null, thresholds.slopes);

    const curvature = wanted.curvature ? this.own.curvature[0] : null;
    const sums = { logLikelihood: point.logLikelihood, gradient: point.gradient[0], curvature, patternSlopes };
    if (!this.singles?.read(point, sums) && !this.products?.read(point, sums))
      this.general.read(point, wanted, patternSlopes);

    if (thresholds && patternSlopes && design.patterns.thresholds) {
      kernels.sumTerm(design.patterns.thresholds, 0, patternSlopes, thresholds.slopes);
      kernels.addScaled(thresholds.slopes, -2, thresholds.slopes, thresholds.slopes);
    }
  }
}
