// The kernels for levels that have several coefficients.
import type { Lanes, Pattern } from './lanes.js';

/** Vectors of one length, end to end in `whole`, each followed by a zero for the padding of gather tables. */
export interface Stack {
  whole: Lanes;
  vectors: Lanes[];
}

/**
 * The matrix Σ_i u_i v_iᵀ between two stacks. Row i has the covariates u_i at one of its own levels, by which the rows
 * are sorted, and v_i at one of the partner's. Only a side's first covariate may be null, which stands for ones.
 */
export interface RowTable {
  starts: Int32Array;
  /** Byte offsets of the partner's levels. */
  offsets: Int32Array;
  own: (Float64Array | null)[];
  partner: (Float64Array | null)[];
  partnerLevels: number;
}

/** The rows G of each level: for each entry of the pattern, one value for each of `width` covariates. */
export interface Cross {
  pattern: Pattern;
  width: number;
  values: Lanes;
}

/** A level's own coefficients as they are integrated out, where LLᵀ is their precision. */
export interface Elimination {
  /** Which of the covariates they belong to. */
  own: Int32Array;
  /** L, packed, with its diagonal inverted. */
  factor: Stack;
  /** L⁻¹e, for the level's totals e. */
  solved: Stack;
  /** Room for a value for each coefficient and entry of a level. */
  scratch: Lanes;
}

/** Where what is left of a level's rows goes. */
export interface Handover {
  /** For each covariate k in turn, V_k = L⁻¹ times the own part of column k of the level's Gram matrix. */
  loadings: Stack;
  /** For each entry, the parent's entry in the same column. */
  entries: Int32Array;
  values: Lanes;
}

export interface SlopeKernels {
  /** target −= table · source, for the wholes of two stacks. */
  gatherRows(table: RowTable, source: Lanes, target: Lanes): void;
  /** target −= tableᵀ · source */
  scatterRows(table: RowTable, source: Lanes, target: Lanes): void;
  /**
   * With W = L⁻¹ times a level's own rows of G: S −= WᵀW and b −= WᵀL⁻¹e in a system of the given size, and the
   * parent's rows gain G − VᵀW.
   */
  subtractCross(cross: Cross, elimination: Elimination, size: number, system: Lanes, handover: Handover | null): void;
  /**
   * Each pair in `bounds` is a run of at least as many elements as the stack has vectors. Reflects the run so that that
   * many first elements have the whole run's Σ e eᵀ. The others are spoilt.
   */
  compressRuns(bounds: Int32Array, stack: Stack): void;
  /**
   * Element i of `cases` is a packed matrix H and then a vector e, both of the given size. With D = H + ridge,
   * out = (Σ (1 + repeats[i]) log|D|, Σ eᵀD⁻¹e), and one of them is NaN where a D is not positive definite.
   * `scratch` has room for one element.
   */
  sumMarginals(size: number, cases: Stack, repeats: Int32Array, ridge: Lanes, scratch: Lanes, out: Lanes): void;
}
