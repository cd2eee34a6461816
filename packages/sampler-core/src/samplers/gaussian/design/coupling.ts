// How often the levels of two blocks' leaves occur together, in the form that is cheapest to multiply by.
import type { Arena } from '../../../kernels/arena.js';
import type { GatherTable } from '../../../kernels/kernels.js';
import type { RowTable } from '../../../kernels/slopes.js';
import { bucketStarts, placesInBuckets } from '../../../math/buckets.js';
import { lookedUp, picked, scattered } from '../../../math/coded.js';
import { isUniform } from '../../../math/vectors.js';
import type { Factor } from '../../../model/factor.js';
import { crossTabulate } from '../../shared/cross-products.js';
import { createGatherTable, MAX_REPETITION, toGatherTable, transpose, type Sparse } from '../../shared/sparse.js';
import type { Arranged } from './arrangement.js';
import { crossWithLeaves, stackColumns, stackRows, type Leaves, type Partner } from './leaves.js';
import { buildTiles, countTiles, type Tiles } from './tiles.js';

/** The co-occurrence table of two leaves. One direction may use the other's, and balanced cells reduce it to a number. */
export type Coupling =
  | { kind: 'tiles'; tiles: Tiles }
  | { kind: 'table'; table: GatherTable }
  | { kind: 'transposed'; table: GatherTable }
  | { kind: 'balanced'; cellWeight: number }
  | { kind: 'rows'; table: RowTable }
  | { kind: 'transposedRows'; table: RowTable };

/** The weight of every cell, if a table has them all and they are equal. */
function balancedCellWeight({ width, starts, values }: Sparse): number | null {
  const isComplete = values.length === width * (starts.length - 1);
  return isComplete && isUniform(values) ? values[0] : null;
}

function occupiedCells(starts: Int32Array, partners: Int32Array, width: number): number {
  const lastSeenIn = new Int32Array(width).fill(-1);
  let cells = 0;
  for (let bucket = 0; bucket + 1 < starts.length; bucket++) {
    for (let i = starts[bucket]; i < starts[bucket + 1]; i++) {
      cells += Number(lastSeenIn[partners[i]] !== bucket);
      lastSeenIn[partners[i]] = bucket;
    }
  }
  return cells;
}

/** Enough to show how often cells repeat. */
const SAMPLE = { rows: 8192, levels: 64 };

/** The partners of the levels whose number is a multiple of 2^`shift`, level by level. */
function sampledPartners(codes: Int32Array, others: Int32Array, shift: number, starts: Int32Array): Int32Array {
  const [next, partners] = [starts.slice(), new Int32Array(starts[starts.length - 1])];
  const mask = (1 << shift) - 1;
  for (let row = 0; row < codes.length; row++)
    if ((codes[row] & mask) === 0) partners[next[codes[row] >> shift]++] = others[row];
  return partners;
}

/** Whether some cells are empty and the others mostly have one row. It goes by a sample of the levels, since only speed depends on it. */
function hasSingleRows(own: Factor, other: Factor): boolean {
  const { codes, counts } = own;
  const shift = Math.max(0, Math.floor(Math.log2(Math.min(codes.length / SAMPLE.rows, counts.length / SAMPLE.levels))));
  const sampled = new Int32Array(Math.ceil(counts.length / 2 ** shift)).map((_, index) => counts[index << shift]);
  const starts = bucketStarts(sampled);
  const partners = sampledPartners(codes, other.codes, shift, starts);
  const cells = occupiedCells(starts, partners, other.labels.length);
  return cells < sampled.length * other.labels.length && partners.length <= MAX_REPETITION * cells;
}

/** Where a vector of `factor` holds each of `levels`, in bytes. */
function offsetsOf(levels: Int32Array, { counts }: Factor, offsets?: Int32Array): Int32Array {
  return picked(
    counts.map((_, level) => level << 4),
    levels,
    offsets,
  );
}

/** A table with an entry for each row. */
function tableOfRows(arena: Arena, { factor }: Leaves, other: Factor): GatherTable {
  const table = createGatherTable(arena, factor.counts, other.labels.length);
  scattered(offsetsOf(other.codes, other), placesInBuckets(factor.codes, table.starts), table.offsets);
  return table;
}

function bothTables(arena: Arena, cells: Sparse): [Coupling, Coupling] {
  return [
    { kind: 'table', table: toGatherTable(arena, cells) },
    { kind: 'table', table: toGatherTable(arena, transpose(cells)) },
  ];
}

/** A cell has an entry for each pair of covariates, so cells pay only where each has several rows. */
function coupleSlopes(arena: Arena, own: Leaves, other: Partner): [Coupling, Coupling] {
  const { starts, rows } = own.buckets;
  const partners = picked(other.factor.codes, rows);
  const partnerLevels = other.factor.labels.length;
  const [ownWidth, otherWidth] = [own.covariates.length, other.covariates.length];
  if (
    occupiedCells(starts, partners, partnerLevels) * 2 * ownWidth * otherWidth <
    rows.length * (ownWidth + otherWidth - 1)
  )
    return bothTables(arena, stackRows(crossWithLeaves(own, stackColumns(other.factor, other.covariates))));

  const sorted = (values: Float64Array | null): Float64Array | null =>
    values && lookedUp(values, rows, arena.uninitialisedDoubles(rows.length));
  const table = {
    starts: arena.integersFrom(starts),
    offsets: offsetsOf(partners, other.factor, arena.uninitialisedIntegers(rows.length)),
    own: own.weighted.map(sorted),
    partner: other.covariates.map(sorted),
    partnerLevels,
  };
  return [
    { kind: 'rows', table },
    { kind: 'transposedRows', table },
  ];
}

function coupleRows(arena: Arena, own: Leaves, other: Arranged): [Coupling, Coupling] {
  if (countTiles(own.factor, other) > 0 && countTiles(other, own.factor) > 0) {
    return [
      { kind: 'tiles', tiles: buildTiles(arena, own.factor, other) },
      { kind: 'tiles', tiles: buildTiles(arena, other, own.factor) },
    ];
  }
  // With one table for both directions, all random access is to `other`, which is the smaller leaf under `auto`.
  const table = tableOfRows(arena, own, other);
  return [
    { kind: 'table', table },
    { kind: 'transposed', table },
  ];
}

function coupleIntercepts(arena: Arena, own: Leaves, other: Arranged): [Coupling, Coupling] {
  const [weights] = own.weighted;
  if (!weights?.some((weight) => weight !== 1) && hasSingleRows(own.factor.source, other.source))
    return coupleRows(arena, own, other);

  const cells = crossTabulate(own.buckets, other.codes, other.labels.length, weights);
  const cellWeight = balancedCellWeight(cells);
  if (cellWeight !== null) {
    const balanced: Coupling = { kind: 'balanced', cellWeight };
    return [balanced, balanced];
  }
  return bothTables(arena, cells);
}

/** What the `own` leaves take from the `other`, and what those take from them. */
export function couple(arena: Arena, own: Leaves, other: Partner): [Coupling, Coupling] {
  return [...own.covariates, ...other.covariates].some(Boolean)
    ? coupleSlopes(arena, own, other)
    : coupleIntercepts(arena, own, other.factor);
}
