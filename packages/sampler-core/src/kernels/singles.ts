// The pass over yes-or-no rows in single precision, where a register holds twice as many rows.
import type { Lanes } from './lanes.js';
import type { ProductSums } from './row-kernels.js';

/** Like `Lanes`, in single precision. */
export type Singles = Float32Array;

/** Row i of level j has exp(η) = multipliers[j] · others[i]. Padding has 0 in `others`. */
export interface SingleRows {
  starts: Int32Array;
  others: Singles;
  multipliers: Singles;
  /** Needed only for the slopes by pattern. */
  patterns: Int32Array | null;
  /** By level. */
  room: Lanes;
}

/** They are right while no |η| and no part of it is beyond `MAX_SINGLE_EXTENT`. */
export interface SingleKernels {
  /** target = exp(source + shift). Returns the greatest |source + shift|. */
  exponentiateSingles(source: Lanes, shift: Lanes | null, target: Singles): number;
  /** target[i] = base[i] · source[codes[i]], over the levels' rows. */
  multiplySingles(starts: Int32Array, codes: Int32Array, source: Singles, base: Singles | null, target: Singles): void;
  /** Of the `logistic` kernel, with the term events · effects. */
  logisticSingles(rows: SingleRows, effects: Lanes, events: Lanes, sums: ProductSums): void;
}

/** Four rows' odds multiply before their product is rescaled, and that must stay under e⁸⁸. */
export const MAX_SINGLE_EXTENT = 21;
