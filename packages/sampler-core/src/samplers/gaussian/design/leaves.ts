// The levels of a block's finest factor, with the covariates of the whole block.
import { bucketStarts, sortIntoBuckets, type Buckets } from '../../../math/buckets.js';
import { weighted } from '../../../math/vectors.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import type { Factor } from '../../../model/factor.js';
import { crossWithLevels, denseCrossWithLevels, widthOf } from '../../shared/cross-products.js';
import type { Sparse } from '../../shared/sparse.js';
import type { Arranged } from './arrangement.js';
import type { Covariates } from './covariates.js';

const DENSE_CELLS_PER_ROW = 1.5;

/** Z has a column for each leaf and covariate, in the order of a stack. */
export interface Partner {
  factor: Arranged;
  /** Those of all the block's factors. */
  covariates: Covariates;
}

/** With what only the block that is being built needs. */
export interface Leaves extends Partner {
  buckets: Buckets;
  /** The covariates times the rows' weights. */
  weighted: Covariates;
}

/** Sorting the rows is the dearest step of a large design, and one of intercepts alone never asks for them. */
class LazyBuckets implements Buckets {
  private sorted: Int32Array | null = null;

  constructor(
    private readonly factor: Factor,
    readonly starts: Int32Array,
  ) {}

  get rows(): Int32Array {
    return (this.sorted ??= sortIntoBuckets(this.factor.codes, this.starts, null));
  }
}

export function leavesOf(factor: Arranged, covariates: Covariates, weights: Float64Array | null): Leaves {
  const buckets = new LazyBuckets(factor, bucketStarts(factor.counts));
  return { factor, buckets, covariates, weighted: covariates.map((values) => weighted(values, weights)) };
}

/** The columns of a stack, among which the zeros that part its vectors have no entries. */
export function stackColumns({ codes, labels }: Factor, covariates: Covariates): ColumnSet[] {
  return covariates.map((values, r) => ({
    start: r * (labels.length + 1),
    width: labels.length + Number(r + 1 < covariates.length),
    codes,
    values,
  }));
}

/** For each covariate, its rows of ZᵀW times the given columns. They all have the same pattern. */
export function crossWithLeaves(leaves: Leaves, columns: readonly ColumnSet[]): Sparse[] {
  const { factor, covariates } = leaves;
  const isSmall = factor.weights.length * widthOf(columns) <= DENSE_CELLS_PER_ROW * factor.source.codes.length;
  if (isSmall && !covariates.some(Boolean))
    return [denseCrossWithLevels(factor, factor.weights, columns, leaves.weighted[0])];
  return leaves.weighted.map((weights) => crossWithLevels(leaves.buckets, columns, weights));
}

/** One below the other, with an empty row between them. */
export function stackRows(parts: readonly Sparse[]): Sparse {
  const [first] = parts;
  if (parts.length === 1) return first;
  const [rows, entries] = [first.starts.length, first.columns.length];
  const stacked = {
    width: first.width,
    starts: new Int32Array(parts.length * rows),
    columns: new Int32Array(parts.length * entries),
    values: new Float64Array(parts.length * entries),
  };
  parts.forEach(({ starts, columns, values }, r) => {
    for (let row = 0; row < rows; row++) stacked.starts[r * rows + row] = r * entries + starts[row];
    stacked.columns.set(columns, r * entries);
    stacked.values.set(values, r * entries);
  });
  return stacked;
}
