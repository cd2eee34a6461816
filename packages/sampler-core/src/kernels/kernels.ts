// The hot loops, which know nothing of models. Every array that they take lives in one Arena.
import type { RunPart } from './crew/parts.js';
import type { CurveKernels } from './curves.js';
import type { Lanes, Pattern } from './lanes.js';
import type { LatentKernels } from './latent.js';
import type { LevelKernels } from './levels.js';
import type { RowKernels } from './row-kernels.js';
import type { SingleKernels } from './singles.js';
import type { SlopeKernels } from './slopes.js';

export { ELEMENT_BYTES, LANES, type Lanes, type Pattern } from './lanes.js';

/** A sparse matrix by rows, each padded to a multiple of four entries. */
export interface GatherTable {
  starts: Int32Array;
  /** Byte offsets of elements of the source vector. */
  offsets: Int32Array;
  /** Null when every entry is 1. */
  weights: Float64Array | null;
}

/** The same without weights, in half the room, for a source of up to `MAX_SHORT_WIDTH` elements. */
export interface ShortTable {
  starts: Int32Array;
  /** Twice the indices of elements of the source vector. */
  entries: Uint16Array;
}

export const MAX_SHORT_WIDTH = 2 ** 15 - 1;

/** Per group, with D = τ₀ n + τ: gain τ₀/D, keep τ/D and spread 1/√D. */
export interface Shrinkage {
  gain: Lanes;
  keep: Lanes;
  spread: Lanes;
}

/** Running sums of each element over draws, and over consecutive batches of draws. */
export interface Moments {
  /** Σx over the open batch. */
  batch: Lanes;
  /** Σx over the last closed batch. */
  previous: Lanes;
  /** Σx over all closed batches. */
  sums: Lanes;
  /** Σx² over all draws. */
  squares: Lanes;
  /** ΣB² over the sums B of closed batches. */
  batchSquares: Lanes;
  /** Σ(B − previous B)². */
  stepSquares: Lanes;
}

export interface GatherKernels {
  /** target = table · source, or base − table · source. `base` may be `target`. */
  gather(table: GatherTable, source: Lanes, base: Lanes | null, target: Lanes): void;
  gatherShort(table: ShortTable, source: Lanes, base: Lanes | null, target: Lanes): void;
  /** target −= tableᵀ · source, for a table without weights. */
  scatter(table: GatherTable, source: Lanes, target: Lanes): void;
  /** target[i] = source[indices[i]] */
  pick(indices: Int32Array, source: Lanes, target: Lanes): void;
}

/** Each runs over the length of its first vector, a scalar aside. A scalar is a vector of one element. */
export interface VectorKernels {
  copy(source: Lanes, target: Lanes): void;
  multiply(left: Lanes, right: Lanes, target: Lanes): void;
  /** target *= factor, a scalar */
  scale(factor: Lanes, target: Lanes): void;
  /** target = base + factor · source */
  addScaled(base: Lanes, factor: number, source: Lanes, target: Lanes): void;
  dot(left: Lanes, right: Lanes, out: Lanes): void;
  addScalar(source: Lanes, scalar: Lanes, target: Lanes): void;
  /** target += factor · scalar · source */
  addMultiple(factor: number, scalar: Lanes, source: Lanes, target: Lanes): void;
  /** target += factor · left · right */
  addProducts(factor: number, left: Lanes, right: Lanes, target: Lanes): void;
  divide(left: Lanes, right: Lanes, target: Lanes): void;
  /** target = 1/√target */
  inverseRoot(target: Lanes): void;
  /** target −= log source */
  subtractLog(source: Lanes, target: Lanes): void;
  /** Holds target within ±limit. */
  clamp(limit: number, target: Lanes): void;
}

/** Group g is the elements from starts[g] up to starts[g + 1]; they share the weight n = weights[g]. */
export interface GroupKernels {
  shrink(weights: Lanes, dataPrecision: Lanes, priorPrecision: Lanes, shrinkage: Shrinkage): void;
  /** out += ½ Σ_g [size_g log(τ/D_g) + τ₀² squares_g/D_g] */
  groupLogLikelihood(
    starts: Int32Array,
    weights: Lanes,
    squares: Lanes,
    dataPrecision: Lanes,
    priorPrecision: Lanes,
    out: Lanes,
  ): void;
  /** target[i] = coefficients[g] · source[i] */
  scaleGroups(starts: Int32Array, coefficients: Lanes, source: Lanes, target: Lanes): void;
  /** squares[g] = Σ source[i]² */
  groupSquares(starts: Int32Array, source: Lanes, squares: Lanes): void;
  /** levels[i] = gain[g] · totals[i] + spread[g] · levels[i], so standard normal levels become a conditional draw. */
  shrinkLevels(starts: Int32Array, shrinkage: Shrinkage, totals: Lanes, levels: Lanes): void;
}

/** A system of a given size is the packed lower triangle of a symmetric S, with (bᵀ, 0) as one more row. */
export interface DenseKernels {
  /**
   * Takes the Cholesky factor L of the first `count` columns, after adding `ridge` to their diagonal, and leaves the
   * Schur complement in the others. The diagonal of L is stored inverted. Over the eliminated columns,
   * out = −½ log|S| + ½ bᵀS⁻¹b, which is NaN where S is not positive definite.
   */
  eliminate(size: number, count: number, system: Lanes, ridge: Lanes, factor: Lanes, out: Lanes): void;
  /** vector = S⁻¹b + L⁻ᵀ vector, so a standard normal vector becomes a draw from N(S⁻¹b, S⁻¹). */
  backSubstitute(size: number, factor: Lanes, vector: Lanes): void;
  /** S −= Σ_r coefficients[r] · v_r v_rᵀ over the sparse rows v_r. */
  subtractOuterProducts(pattern: Pattern, values: Lanes, coefficients: Lanes, system: Lanes): void;
}

/** The state of a xoshiro256++ generator for each lane, and the layer edges of the normal ziggurat. */
export interface Stream {
  words: Int32Array;
  edges: Float64Array;
}

export interface RandomKernels {
  /** In the open interval (0, 1). */
  uniform(stream: Stream, lane: number): number;
  normal(stream: Stream, lane: number): number;
  fillNormal(stream: Stream, target: Lanes): void;
  fillUniform(stream: Stream, target: Lanes): void;
}

export interface MomentKernels {
  /** Adds one draw, and leaves (Σx, Σx²) over its elements in `out`. */
  accumulate(values: Lanes, moments: Moments, out: Lanes): void;
  closeBatch(moments: Moments, isFirst: boolean): void;
  /** Copies a vector into single precision, from the index `first` of the target. */
  narrow(values: Lanes, target: Float32Array, first: number): void;
  /** The same for values[indices[i]]. */
  narrowPicked(indices: Int32Array, values: Lanes, target: Float32Array, first: number): void;
  /** first[i] = source[from + offsets[i]], and second[i] is the value after that, unless there is no second. */
  splitLanes(
    source: Float32Array,
    from: number,
    offsets: Int32Array,
    first: Float32Array,
    second: Float32Array | null,
  ): void;
  /** The bound is rounded to single precision, here and below. */
  countAtMost(values: Float32Array, bound: number): number;
  /** The point `share` of the way from the greatest value at or below the bound to the least above it. */
  interpolateAround(values: Float32Array, bound: number, share: number): number;
}

export type Kernels = RowKernels &
  LevelKernels &
  SingleKernels &
  GatherKernels &
  CurveKernels &
  VectorKernels &
  GroupKernels &
  DenseKernels &
  RandomKernels &
  MomentKernels &
  LatentKernels &
  SlopeKernels & {
    /** Where idle threads may help. A part must call the `whole` kernels, which slice nothing. */
    crew?: { whole: Kernels; post(count: number, values: readonly number[], run: RunPart): void };
  };
