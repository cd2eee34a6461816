// How a block meets the response, the core and the other blocks: always through its leaves.
import type { Arena } from '../../../kernels/arena.js';
import type { Lanes } from '../../../kernels/kernels.js';
import { lookedUp } from '../../../math/coded.js';
import { weighted } from '../../../math/vectors.js';
import { levelSums } from '../../../model/factor.js';
import type { Sparse } from '../../shared/sparse.js';
import type { Coupling } from './coupling.js';
import { buildCross, type Cross } from './cross.js';
import { stackRows, type Leaves } from './leaves.js';

export interface Links {
  /** Zᵀy */
  response: Lanes;
  coreCross: Cross;
  /** With each block, by its index; null for this one. */
  couplings: (Coupling | null)[];
}

/** The couplings are left for the caller, who sees all blocks. */
export function linkLeaves(
  arena: Arena,
  { factor, covariates }: Leaves,
  cross: readonly Sparse[],
  weightedResponse: Float64Array,
): Links {
  const stacked = stackRows(cross);
  const { source, order } = factor;
  const response = new Float64Array(stacked.starts.length - 1);
  covariates.forEach((values, r) =>
    response.set(lookedUp(levelSums(source, weighted(values, weightedResponse)), order), r * (order.length + 1)),
  );
  return {
    response: arena.broadcast(response),
    coreCross: buildCross(arena, stacked),
    couplings: [],
  };
}
