// Sparse matrices by rows, used while a design is built.
import { bucketRows, bucketStarts, type Buckets } from '../../math/buckets.js';
import { countByCode } from '../../math/coded.js';
import type { Arena } from '../../kernels/arena.js';
import type { GatherTable, ShortTable } from '../../kernels/kernels.js';

export interface Sparse {
  width: number;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** Looking at this many columns costs about as much as sorting one. */
const SCANS_PER_SORTED = 16;

/** Builds a matrix row by row, adding up the entries that fall in one column. */
export class SparseBuilder {
  private readonly starts: Int32Array;
  /** The row that is being built, in full; which of its columns have an entry; and those in the order that they came. */
  private readonly totals: Float64Array;
  private readonly isUsed: Uint8Array;
  private readonly used: Int32Array;
  private usedCount = 0;
  private columns: Int32Array;
  private values: Float64Array;
  private row = 0;
  private entries = 0;

  constructor(
    rows: number,
    private readonly width: number,
    expectedEntries = 1024,
  ) {
    this.starts = new Int32Array(rows + 1);
    this.totals = new Float64Array(width);
    this.isUsed = new Uint8Array(width);
    this.used = new Int32Array(width + 1);
    this.columns = new Int32Array(expectedEntries + 1);
    this.values = new Float64Array(expectedEntries + 1);
  }

  /** Whether a column is new cannot be predicted, so nothing branches on it. */
  add(column: number, value: number): void {
    this.totals[column] += value;
    this.used[this.usedCount] = column;
    this.usedCount += 1 - this.isUsed[column];
    this.isUsed[column] = 1;
  }

  /** Puts the columns of the row that is being built in ascending order. */
  sortRow(): void {
    const { used, isUsed, usedCount } = this;
    if (usedCount < 2) return;
    if (this.width > SCANS_PER_SORTED * (usedCount + 8)) return void used.subarray(0, usedCount).sort();
    for (let column = 0, count = 0; count < usedCount; count += isUsed[column++]) used[count] = column;
  }

  endRow(): void {
    const { used, usedCount, totals, isUsed, entries } = this;
    while (entries + usedCount > this.columns.length) this.grow();
    const { columns, values } = this;
    for (let i = 0; i < usedCount; i++) {
      const column = (columns[entries + i] = used[i]);
      values[entries + i] = totals[column];
      totals[column] = isUsed[column] = 0;
    }
    this.starts[++this.row] = this.entries += usedCount;
    this.usedCount = 0;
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
  const newStarts = bucketStarts(countByCode(columns, width));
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

function paddedStarts(arena: Arena, lengths: ArrayLike<number>): Int32Array {
  const starts = arena.integers(lengths.length + 1);
  for (let row = 0; row < lengths.length; row++) starts[row + 1] = starts[row] + ((lengths[row] + 3) & ~3);
  return starts;
}

/** A table with room for rows of these lengths. It is all padding, which points at the zero that follows every vector. */
export function createGatherTable(arena: Arena, lengths: ArrayLike<number>, width: number): GatherTable {
  const starts = paddedStarts(arena, lengths);
  return { starts, offsets: arena.integers(starts[lengths.length], width << 4), weights: null };
}

function rowLengths({ starts, values }: Sparse, repeats: boolean): Int32Array {
  const lengths = new Int32Array(starts.length - 1);
  for (let row = 0; row < lengths.length; row++) {
    let length = repeats ? 0 : starts[row + 1] - starts[row];
    for (let entry = starts[row]; repeats && entry < starts[row + 1]; entry++) length += values[entry];
    lengths[row] = length;
  }
  return lengths;
}

function fillRepeated({ starts, columns, values }: Sparse, table: GatherTable): GatherTable {
  const { offsets } = table;
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let entry = starts[row], place = table.starts[row]; entry < starts[row + 1]; entry++)
      for (let copies = values[entry]; copies > 0; copies--) offsets[place++] = columns[entry] << 4;
  }
  return table;
}

function fillWeighted({ starts, columns, values }: Sparse, table: GatherTable, weights: Float64Array): GatherTable {
  const { offsets } = table;
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let entry = starts[row], place = table.starts[row]; entry < starts[row + 1]; entry++, place++) {
      weights[place] = values[entry];
      offsets[place] = columns[entry] << 4;
    }
  }
  return { ...table, weights };
}

/** Every entry is taken to be 1. */
export function toShortTable(arena: Arena, sparse: Sparse): ShortTable {
  const { width, starts: given, columns } = sparse;
  const starts = paddedStarts(arena, rowLengths(sparse, false));
  const entries = arena.uninitialisedShorts(starts[given.length - 1]).fill(2 * width);
  for (let row = 0; row + 1 < given.length; row++) {
    for (let entry = given[row], place = starts[row]; entry < given[row + 1]; entry++)
      entries[place++] = 2 * columns[entry];
  }
  return { starts, entries };
}

export function toGatherTable(arena: Arena, sparse: Sparse): GatherTable {
  const repeats = isBetterRepeated(sparse.values);
  const table = createGatherTable(arena, rowLengths(sparse, repeats), sparse.width);
  return repeats ? fillRepeated(sparse, table) : fillWeighted(sparse, table, arena.doubles(table.offsets.length));
}
