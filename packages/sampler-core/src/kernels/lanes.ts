// The shapes of data that all kernels share.

/** Chains run in pairs, one in each lane of a SIMD register. No lane's result depends on the other's. */
export const LANES = 2;

/** Of one element of a vector: a double in each lane. */
export const ELEMENT_BYTES = 8 * LANES;

/** A vector for a pair of chains: element i of lane l is at 2i + l. */
export type Lanes = Float64Array;

/** The sparsity pattern of a matrix by rows, with the columns of a row in ascending order. */
export interface Pattern {
  starts: Int32Array;
  columns: Int32Array;
}
