// The pass on the scale of exp(η), where a row's terms are looked up and multiplied.
import { MAX_PRODUCT_EXTENT, type Products, type ProductSums } from '../../../kernels/row-kernels.js';
import type { Chain } from '../chain.js';
import type { LevelPoint } from '../state.js';

/** It holds while the other factors stay as they are. */
export class ProductPass {
  private readonly products: Products;
  /** The sum, over the other factors, of the greatest magnitude of an effect. Null until they are multiplied out. */
  private extent: number | null = null;
  /** The version of the patterns that the levels' exposures were summed under. */
  private version = -1;

  constructor(
    private readonly chain: Chain,
    private readonly factor: number,
  ) {
    const { design, state } = chain;
    const block = design.factors[factor];
    const { others, rows, weights } = block;
    const patterns = block.patterns?.codes ?? null;
    const [codes, source] =
      others.length > 1
        ? [null, state.otherFactors]
        : others.length
          ? [others[0].codes, state.factors[others[0].factor].multipliers]
          : [patterns, state.patterns.values];
    this.products = {
      starts: rows.starts,
      codes,
      source,
      patterns: others.length ? patterns : null,
      patternValues: state.patterns.values,
      weights,
      multipliers: state.factors[factor].multipliers,
    };
  }

  /** False where η is out of range, or there is no kernel for what is asked. Needs `state.common`. */
  read({ effects: [effects] }: LevelPoint, sums: ProductSums): boolean {
    const { products, chain, factor } = this;
    // Slopes are scattered by the second lookup, and a lone factor has just one. Its cells are few.
    if (sums.patternSlopes && !products.patterns) return false;
    const { design, state, kernels, patterns } = chain;
    const [block, { exposure }] = [design.factors[factor], state.factors[factor]];
    const extent =
      (this.extent ??= this.multiplyOthers()) +
      kernels.exponentiate(effects, state.common, products.multipliers) +
      (block.patterns ? patterns.asExponential() : 0);
    if (!(extent < MAX_PRODUCT_EXTENT)) return false;

    const terms = { effects, shift: state.common, events: block.events[0], extent };
    if (design.kernel === 'poisson') {
      if (sums.patternSlopes || this.version !== patterns.version)
        kernels.sumProducts(products, exposure, sums.patternSlopes);
      this.version = patterns.version;
      kernels.poissonProducts(products.multipliers, exposure, terms, sums);
    } else {
      const counts = block.likelihood.response;
      kernels.logisticProducts(products, terms, counts && { counts, shape: state.parameters }, sums);
    }
    return true;
  }

  private multiplyOthers(): number {
    const { design, state, kernels } = this.chain;
    let extent = 0;
    const lookups = design.factors[this.factor].others.map(({ factor, codes }) => {
      const { current, multipliers } = state.factors[factor];
      extent += kernels.exponentiate(current.effects[0], null, multipliers);
      return { codes, source: multipliers };
    });
    if (lookups.length > 1) kernels.multiplyRows(lookups, state.otherFactors);
    return extent;
  }
}
