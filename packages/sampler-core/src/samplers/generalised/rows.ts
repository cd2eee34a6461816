// Passes over the rows, a tile at a time so that what lies between two kernels stays in the cache.
import type { Lanes, RowTerm } from '../../kernels/kernels.js';
import type { Chain, LevelSums } from './state.js';
import type { Tile } from './tiles.js';

/** What is added to the linear predictor: terms with their coefficients. */
export type Change = readonly (readonly [RowTerm, Lanes])[];

/** Sums a tile's vector into a scalar. */
export const ALL_ROWS: RowTerm = { column: 0, codes: null, values: null };

export function changeOf(terms: readonly RowTerm[], coefficients: Lanes | readonly Lanes[]): Change {
  return terms.map((term, index) => [term, coefficients instanceof Float64Array ? coefficients : coefficients[index]]);
}

/** Evaluates a tile's likelihood at its predictor plus `change`. */
export function evaluateTile(
  { design, state, kernels }: Chain,
  tile: Tile,
  change: Change,
  withDerivatives: boolean,
): void {
  let predictor = tile.predictor;
  for (const [term, coefficients] of change) {
    kernels.addTerm(term, tile.first, coefficients, predictor, tile.trial);
    predictor = tile.trial;
  }
  kernels.likelihood(
    design.likelihood,
    tile.first,
    state.parameters,
    predictor,
    tile.logDensities,
    withDerivatives ? tile : null,
  );
}

export function applyChange({ tiles, kernels }: Chain, change: Change): void {
  for (const { first, predictor } of tiles) {
    for (const [term, coefficients] of change) kernels.addTerm(term, first, coefficients, predictor, predictor);
  }
}

/** Returns the state's running total. */
export function totalLogLikelihood(chain: Chain, change: Change): Lanes {
  const total = chain.state.total.fill(0);
  for (const tile of chain.tiles) {
    evaluateTile(chain, tile, change, false);
    chain.kernels.sumTerm(ALL_ROWS, tile.first, tile.logDensities, total);
  }
  return total;
}

/** Sums the likelihood and its derivatives by the levels of a factor, and its gradient in γ if that is wanted. */
export function sumByLevel(
  chain: Chain,
  factor: number,
  change: Change,
  sums: LevelSums,
  fixedGradient: Lanes | null,
): void {
  const { design, kernels } = chain;
  const { membership, terms, products } = design.factors[factor];
  for (const vector of [sums.logLikelihood, ...sums.gradient, ...sums.curvature, fixedGradient]) vector?.fill(0);
  for (const tile of chain.tiles) {
    const { first, logDensities, slopes, curvatures } = tile;
    evaluateTile(chain, tile, change, true);
    kernels.sumTerm(membership, first, logDensities, sums.logLikelihood);
    for (let r = 0; r < terms.length; r++) kernels.sumTerm(terms[r], first, slopes, sums.gradient[r]);
    for (let entry = 0; entry < products.length; entry++)
      kernels.sumTerm(products[entry], first, curvatures, sums.curvature[entry]);
    if (fixedGradient) for (const term of design.fixed.terms) kernels.sumTerm(term, first, slopes, fixedGradient);
  }
}
