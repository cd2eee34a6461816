// Reads the rows for one factor's updates. All else is taken from the state, and the other factors must stay as they are.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { MAX_PRODUCT_EXTENT, type Products } from '../../../kernels/row-kernels.js';
import type { Chain } from '../chain.js';
import type { FactorDesign } from '../design/design.js';
import type { FactorState, LevelPoint } from '../state.js';
import { GeneralPass } from './general.js';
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
  private readonly products: Products | null = null;
  /** The sum, over the other factors, of the greatest magnitude of an effect. */
  private readonly extent: number = 0;
  /** The version of the patterns that the levels' exposures were summed under. */
  private exposureVersion = -1;
  /** The same for the rows' kept products. */
  private keptVersion = -1;
  private readonly general: GeneralPass;

  constructor(
    readonly chain: Chain,
    readonly factor: number,
  ) {
    const { design, state, kernels } = chain;
    const block = (this.block = design.factors[factor]);
    this.own = state.factors[factor];
    this.general = new GeneralPass(chain, factor);
    if (!design.isMultiplicative) return;

    const { others } = block;
    const lookups = others.map(({ factor: other, codes }) => ({ codes, source: state.factors[other].multipliers }));
    for (const { factor: other } of others) {
      const { current, multipliers } = state.factors[other];
      this.extent += kernels.exponentiate(current.effects[0], null, multipliers);
    }
    if (others.length > 1) kernels.multiplyRows(lookups, state.otherFactors);
    const patterns = block.patterns?.codes ?? null;
    const [codes, source] =
      others.length > 1
        ? [null, state.otherFactors]
        : others.length
          ? [others[0].codes, state.factors[others[0].factor].multipliers]
          : [patterns, state.patterns.values];
    this.products = {
      starts: block.rows.starts,
      codes,
      source,
      patterns: others.length ? patterns : null,
      patternValues: state.patterns.values,
      weights: block.weights,
      multipliers: this.own.multipliers,
    };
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

    if (!this.multiply(point, wanted, patternSlopes)) this.general.read(point, wanted, patternSlopes);

    if (thresholds && patternSlopes && design.patterns.thresholds) {
      kernels.sumTerm(design.patterns.thresholds, 0, patternSlopes, thresholds.slopes);
      kernels.addScaled(thresholds.slopes, -2, thresholds.slopes, thresholds.slopes);
    }
  }

  /** The pass on the scale of exp(η). False where that is out of range or has no kernel. */
  private multiply(point: LevelPoint, wanted: Wanted, patternSlopes: Lanes | null): boolean {
    const { products, block, own } = this;
    // Slopes are scattered by the second lookup, and a lone factor has just one. Its cells are few.
    if (!products || !block.isPlain || (patternSlopes && !products.patterns)) return false;
    const { design, state, kernels, patterns } = this.chain;
    const extent =
      this.extent +
      kernels.exponentiate(point.effects[0], state.common, own.multipliers) +
      (block.patterns ? patterns.asExponential() : 0);
    if (!(extent < MAX_PRODUCT_EXTENT)) return false;

    const terms = { effects: point.effects[0], shift: state.common, events: block.events[0], extent };
    const curvature = wanted.curvature ? own.curvature[0] : null;
    const sums = { logLikelihood: point.logLikelihood, gradient: point.gradient[0], curvature, patternSlopes };
    if (design.kernel === 'poisson') {
      if (patternSlopes || this.exposureVersion !== patterns.version)
        kernels.sumProducts(products, own.exposure, patternSlopes);
      this.exposureVersion = patterns.version;
      kernels.poissonProducts(own.multipliers, own.exposure, terms, sums);
      return true;
    }
    const counts = block.likelihood.response;
    const kept = state.keptProducts;
    if (kept && !patternSlopes && this.keptVersion === patterns.version)
      kernels.logisticProducts({ ...products, codes: null, source: kept, patterns: null }, terms, null, sums);
    else kernels.logisticProducts(products, terms, counts && { counts, shape: state.parameters }, { ...sums, kept });
    this.keptVersion = patterns.version;
    return true;
  }
}
