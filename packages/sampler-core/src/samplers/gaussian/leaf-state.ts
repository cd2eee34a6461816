// What a pair of chains holds of a block's leaves, whatever kind of block it is.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Lanes } from '../../kernels/kernels.js';

/** With slopes, each vector over the leaves is the whole of a stack. */
export interface LeafState {
  /** The leaves' totals, and their cumulative effects t: their own plus those of all ancestors. */
  totals: Lanes;
  cumulative: Lanes;
  /** Zᵀ of the response less the blocks that come earlier in the sweep. The first block has none, and does not use it. */
  earlierTotals: Lanes;
  /** Gᵀt */
  projection: Lanes;
  /** This block's part of the residual sum of squares: Σ tᵀHt − 2 t · earlierTotals. */
  squares: Lanes;
}

export function createLeafState(arena: Arena, totals: Lanes, cumulative: Lanes, coreWidth: number): LeafState {
  return {
    totals,
    cumulative,
    earlierTotals: arena.lanes(totals.length / LANES),
    projection: arena.lanes(coreWidth),
    squares: arena.lanes(1),
  };
}
