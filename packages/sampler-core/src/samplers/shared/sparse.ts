// Sparse matrices by rows, used while a design is built.
import { bucketOfPlace, bucketRows, bucketsOfPart, bucketStarts, placesInBuckets } from '../../math/buckets.js';
import { countByCode, scattered } from '../../math/coded.js';
import type { Arena } from '../../kernels/arena.js';
import type { GatherTable, ShortTable } from '../../kernels/kernels.js';
import { teamPartsFor } from '../../math/passes.js';
import { newDoubles, newIntegers } from '../../math/shared.js';
import { definePass } from '../../math/team.js';
import { filled } from '../../math/vectors.js';

export interface Sparse {
  width: number;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** The columns of each row of the result are in ascending order. */
export function transpose({ width, starts, columns, values }: Sparse): Sparse {
  const newStarts = bucketStarts(countByCode(columns, width));
  const places = placesInBuckets(columns, newStarts);
  return {
    width: starts.length - 1,
    starts: newStarts,
    columns: scattered(bucketOfPlace(starts), places, newIntegers(places.length)),
    values: scattered(values, places, newDoubles(places.length)),
  };
}

/** The matrix that sums a vector over each of `sets` sets, where element i belongs to setOf[i]. */
export function membership(setOf: Int32Array, sets: number): Sparse {
  const { starts, rows } = bucketRows(setOf, sets);
  return { width: setOf.length, starts, columns: rows, values: filled(newDoubles(rows.length), 1) };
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

function fillRepeated({ starts, columns, values }: Sparse, table: GatherTable, first: number, end: number): void {
  const { offsets } = table;
  for (let row = first; row < end; row++) {
    for (let entry = starts[row], place = table.starts[row]; entry < starts[row + 1]; entry++)
      for (let copies = values[entry]; copies > 0; copies--) offsets[place++] = columns[entry] << 4;
  }
}

function fillWeighted({ starts, columns, values }: Sparse, table: GatherTable, first: number, end: number): void {
  const { offsets, weights } = table;
  for (let row = first; weights && row < end; row++) {
    for (let entry = starts[row], place = table.starts[row]; entry < starts[row + 1]; entry++, place++) {
      weights[place] = values[entry];
      offsets[place] = columns[entry] << 4;
    }
  }
}

const fillTable = definePass<[Sparse, GatherTable]>('fillTable', ([sparse, table], part, parts) => {
  const [first, end] = bucketsOfPart(sparse.starts, part, parts);
  (table.weights ? fillWeighted : fillRepeated)(sparse, table, first, end);
});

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
  if (!repeats) table.weights = arena.doubles(table.offsets.length);
  fillTable([sparse, table], teamPartsFor(sparse.columns.length));
  return table;
}
