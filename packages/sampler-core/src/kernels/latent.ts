// The kernels over short vectors, one for each level, which lie end to end with their elements side by side.
import { triangle } from '../math/packed.js';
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
interface GramRoom {
  tile: Lanes;
  system: Lanes;
}

/** A row's log likelihood is events · η + weight · its log density. Null events are 0, and null weights 1. */
interface RowWeights {
  weights: Float64Array | null;
  events: Float64Array | null;
}

/** Element i belongs to the row `first` + i. */
interface EvaluatedRows {
  predictor: Lanes;
  logDensities: Lanes;
  slopes: Lanes;
}

/** Level j has the rows from `starts[j]` to `starts[j + 1]`, and row i meets the other side's level `codes[i]`. */
export interface SideResponses {
  rank: number;
  starts: Int32Array;
  codes: Int32Array;
  weights: Lanes | null;
  responses: Lanes;
}

interface LevelRange {
  first: number;
  end: number;
}

/** Up to this condition number of a level's precision, single precision errs by under a hundredth of a deviation. */
export const MAX_SINGLE_CONDITION = 1e5;

/** `rank` + 2 numbers for each of the other side's levels. `values` has `gramWidth` elements for each. */
export interface PartnerTable {
  rank: number;
  inSingle: boolean;
  values: Lanes;
}

/** The levels `order[first]` to `order[end − 1]`. Sparse ones have `rank` + 1 rows at most, and are drawn another way. */
export interface LevelBatch extends LevelRange {
  order: Int32Array;
  isSparse: boolean;
}

/**
 * A level's x = (intercept, vector − mean) is standard normal beforehand. Where the table has (f, o), its row says that
 * rootPrecision · (response − the level's offset) − o is f · x plus noise of variance 1/weight.
 */
interface LevelRegression {
  table: PartnerTable;
  offsets: Lanes;
  rootPrecision: Lanes;
  mean: Lanes;
  /** s, which makes f − f₀ s the part of f that differs between partners. */
  leans: Lanes;
  /**
   * A draw lands on the far side of its mean, this much as far as it stood (Adler, 1981). Unless the level is sparse, its
   * standardised deviation then takes the length of its noise. Both keep the conditional, since given that length its
   * direction is uniform.
   */
  overshoot: number;
  /** Standard normal, `rank` + 1 for each level. */
  noise: Lanes;
  /** Null holds them at 0. */
  intercepts: Lanes | null;
  vectors: Lanes;
}

/** The length of the room that `drawLevels` needs. */
export function levelRoomLength(rank: number): number {
  const width = gramWidth(rank);
  return (GRAM_TILE_ROWS + 6) * width + 3 * triangle(width);
}

/** Of weight · residual, and of that times the residual. `byPartner` and `squares` are added to. */
interface ResidualSums {
  byRow: Lanes | null;
  byLevel: Lanes;
  byPartner: Lanes;
  squares: Lanes;
}

/** A call on a range of levels writes only what belongs to those levels, and the room and sums that it is given. */
export interface LatentKernels {
  /** A level's row of the table is factors ∘ (1, vector, offset). */
  tabulate(range: LevelRange, factors: Lanes, vectors: Lanes, offsets: Lanes, table: PartnerTable): void;
  /**
   * Draws each level's x. It adds to `total` the rows' weighted products of the `rank` terms x_k (f_k − f₀ s_k), and last
   * of their response less the rest of f · x, as a packed triangle.
   */
  drawLevels(
    rows: SideResponses,
    batch: LevelBatch,
    regression: LevelRegression,
    output: { room: Lanes; total: Lanes },
  ): void;
  /** A row's residual is its response − constant − its level's vector · its partner's. */
  sumResiduals(
    rows: SideResponses,
    range: LevelRange,
    term: { constant: Lanes; vectors: Lanes; partners: Lanes },
    sums: ResidualSums,
  ): void;
  /** Each vector of the target is factors ∘ (that vector of the source − origin). */
  rescale(factors: Lanes, origin: Lanes | null, source: Lanes, target: Lanes): void;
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
  /** Each vector of the target is the `rank` rows of the matrix times (1, that vector of the source). */
  affine(rank: number, matrix: Lanes, source: Lanes, target: Lanes): void;
  /** total += (D S D, D b) for the packed system (S, b) and D = diag(scales). */
  addScaledSystem(scales: Lanes, system: Lanes, total: Lanes): void;
}
