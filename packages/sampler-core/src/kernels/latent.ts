// The kernels over short vectors, one for each level, which lie end to end with their elements side by side.
import type { Lanes } from './lanes.js';

/** Row i has the vector `codes[i]`. */
export interface VectorRows {
  rank: number;
  codes: Int32Array;
  vectors: Lanes;
}

export interface RowRange {
  first: number;
  count: number;
}

/** `gram` works on tiles of this many rows, and on blocks of three columns. */
export const GRAM_TILE_ROWS = 64;

export function gramWidth(rank: number): number {
  return 3 * Math.ceil((rank + 2) / 3);
}

/** Zeroed to begin with: a tile of `gramWidth` columns, and a packed triangle of that size. */
export interface GramRoom {
  tile: Lanes;
  system: Lanes;
}

/** A row's log likelihood is events · η + weight · its log density. Null events are 0, and null weights 1. */
export interface RowWeights {
  weights: Float64Array | null;
  events: Float64Array | null;
}

/** Element i belongs to the row `first` + i. */
export interface EvaluatedRows {
  predictor: Lanes;
  logDensities: Lanes;
  slopes: Lanes;
}

export interface LatentKernels {
  /** system = Σ weight · z zᵀ over at least one row, for z = (1, vector, response). Null responses are 0. */
  gram(rows: VectorRows, range: RowRange, weights: Lanes | null, responses: Lanes | null, room: GramRoom): void;
  /** target[i] = constant + base + left · right, of the row `first` + i. Without codes, `left` is one vector. */
  dots(
    left: { codes: Int32Array | null; vectors: Lanes },
    right: VectorRows,
    range: RowRange,
    constant: Lanes,
    base: Lanes | null,
    target: Lanes,
  ): void;
  /** out = the rows' log likelihood, and gradient = Σ its slope in η · (1, vector). */
  sumSlopes(
    rows: VectorRows,
    range: RowRange,
    weights: RowWeights,
    evaluated: EvaluatedRows,
    gradient: Lanes,
    out: Lanes,
  ): void;
  /** Each vector of the target is the matrix, which is by rows, times (1, that vector of the source). */
  affine(rank: number, matrix: Lanes, source: Lanes, target: Lanes): void;
  /** total += (D S D, D b) for the packed system (S, b) and D = diag(scales). */
  addScaledSystem(scales: Lanes, system: Lanes, total: Lanes): void;
}
