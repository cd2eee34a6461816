// Sparse matrices by rows, used while a design is built.
import { bucketRows, type Buckets } from '../../math/buckets.js';
import type { Arena } from '../../kernels/arena.js';
import type { GatherTable } from '../../kernels/kernels.js';

export interface Sparse {
  width: number;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** Builds a matrix row by row, adding up the entries that fall in one column. */
export class SparseBuilder {
  private readonly starts: Int32Array;
  private readonly entryOfColumn: Int32Array;
  private columns: Int32Array;
  private values: Float64Array;
  private row = 0;
  private entries = 0;
  private rowStart = 0;

  constructor(
    rows: number,
    private readonly width: number,
    expectedEntries = 1024,
  ) {
    this.starts = new Int32Array(rows + 1);
    this.entryOfColumn = new Int32Array(width).fill(-1);
    this.columns = new Int32Array(expectedEntries + 1);
    this.values = new Float64Array(expectedEntries + 1);
  }

  add(column: number, value: number): void {
    const entry = this.entryOfColumn[column];
    if (entry >= this.rowStart) {
      this.values[entry] += value;
      return;
    }
    if (this.entries === this.columns.length) this.grow();
    this.entryOfColumn[column] = this.entries;
    this.columns[this.entries] = column;
    this.values[this.entries++] = value;
  }

  endRow(): void {
    this.starts[++this.row] = this.rowStart = this.entries;
  }

  finish(): Sparse {
    const { width, starts, entries } = this;
    return { width, starts, columns: this.columns.subarray(0, entries), values: this.values.subarray(0, entries) };
  }

  private grow(): void {
    const { columns, values } = this;
    (this.columns = new Int32Array(2 * columns.length)).set(columns);
    (this.values = new Float64Array(2 * values.length)).set(values);
  }
}

/** The columns of each row of the result are in ascending order. */
export function transpose({ width, starts, columns, values }: Sparse): Sparse {
  const rows = starts.length - 1;
  const newStarts = new Int32Array(width + 1);
  for (let entry = 0; entry < columns.length; entry++) newStarts[columns[entry] + 1]++;
  for (let column = 0; column < width; column++) newStarts[column + 1] += newStarts[column];
  const next = newStarts.slice(0, width);
  const result = {
    width: rows,
    starts: newStarts,
    columns: new Int32Array(columns.length),
    values: new Float64Array(columns.length),
  };
  for (let row = 0; row < rows; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const place = next[columns[entry]]++;
      result.columns[place] = row;
      result.values[place] = values[entry];
    }
  }
  return result;
}

/** The total weight of the rows in each pair of a bucket and a code. */
export function crossTabulate(
  { starts, rows }: Buckets,
  codes: Int32Array,
  width: number,
  weights: Float64Array | null,
): Sparse {
  const buckets = starts.length - 1;
  const table = new SparseBuilder(buckets, width, Math.min(rows.length, buckets * width));
  for (let bucket = 0; bucket < buckets; bucket++) {
    for (let i = starts[bucket]; i < starts[bucket + 1]; i++) table.add(codes[rows[i]], weights ? weights[rows[i]] : 1);
    table.endRow();
  }
  return table.finish();
}

/** The matrix that sums a vector over each of `sets` sets, where element i belongs to setOf[i]. */
export function membership(setOf: Int32Array, sets: number): Sparse {
  const { starts, rows } = bucketRows(setOf, sets);
  return { width: setOf.length, starts, columns: rows, values: new Float64Array(rows.length).fill(1) };
}

/** An entry without a weight is cheaper than one with, so small whole weights become repeated entries. */
export const MAX_REPETITION = 1.5;

function isBetterRepeated(values: Float64Array): boolean {
  let total = 0;
  for (let entry = 0; entry < values.length; entry++) {
    if (values[entry] < 0 || !Number.isInteger(values[entry])) return false;
    total += values[entry];
  }
  return total <= MAX_REPETITION * values.length;
}

/** A table with room for rows of these lengths. It is all padding, which points at the zero that follows every vector. */
export function createGatherTable(arena: Arena, lengths: ArrayLike<number>, width: number): GatherTable {
  const starts = arena.integers(lengths.length + 1);
  for (let row = 0; row < lengths.length; row++) starts[row + 1] = starts[row] + ((lengths[row] + 3) & ~3);
  return { starts, offsets: arena.integers(starts[lengths.length], width << 4), weights: null };
}

export function toGatherTable(arena: Arena, { width, starts, columns, values }: Sparse): GatherTable {
  const rows = starts.length - 1;
  const repeats = isBetterRepeated(values);
  const lengths = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) lengths[row] += repeats ? values[entry] : 1;
  }
  const { starts: paddedStarts, offsets } = createGatherTable(arena, lengths, width);
  const weights = repeats ? null : arena.doubles(offsets.length);
  for (let row = 0; row < rows; row++) {
    let place = paddedStarts[row];
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      if (weights) weights[place] = values[entry];
      for (let copies = repeats ? values[entry] : 1; copies > 0; copies--) offsets[place++] = columns[entry] << 4;
    }
  }
  return { starts: paddedStarts, offsets, weights };
}
