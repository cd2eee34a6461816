// How often the levels of two blocks' leaves occur together, in the form that is cheapest to multiply by.
import type { Arena } from '../../../kernels/arena.js';
import type { GatherTable } from '../../../kernels/kernels.js';
import type { RowTable } from '../../../kernels/slopes.js';
import { sortIntoBuckets } from '../../../math/buckets.js';
import { isUniform } from '../../../math/vectors.js';
import type { Factor } from '../../../model/factor.js';
import {
  createGatherTable,
  crossTabulate,
  MAX_REPETITION,
  toGatherTable,
  transpose,
  type Sparse,
} from '../../shared/sparse.js';
import { crossWithLeaves, stackColumns, stackRows, type Leaves, type Partner } from './leaves.js';

/** The co-occurrence table of two leaves. One direction may use the other's, and balanced cells reduce it to a number. */
export type Coupling =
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

/** The other factor's level in each row, in the order of the leaves. */
function partnersOf({ factor, buckets }: Leaves, other: Factor): Int32Array {
  return sortIntoBuckets(factor.codes, buckets.starts, other.codes);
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

/** A table with an entry for each row, or null unless some cells are empty and the others mostly have one row. */
function tableOfRows(arena: Arena, own: Leaves, other: Factor): GatherTable | null {
  const [{ starts }, { labels }] = [own.buckets, other];
  const levels = starts.length - 1;
  const partners = partnersOf(own, other);
  const cells = occupiedCells(starts, partners, labels.length);
  if (cells === levels * labels.length || partners.length > MAX_REPETITION * cells) return null;

  const lengths = starts.subarray(1).map((end, level) => end - starts[level]);
  const table = createGatherTable(arena, lengths, labels.length);
  const { offsets } = table;
  for (let level = 0; level < levels; level++) {
    for (let i = starts[level], place = table.starts[level]; i < starts[level + 1]; i++)
      offsets[place++] = partners[i] << 4;
  }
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
  const partners = partnersOf(own, other.factor);
  const partnerLevels = other.factor.labels.length;
  const [ownWidth, otherWidth] = [own.covariates.length, other.covariates.length];
  if (
    occupiedCells(starts, partners, partnerLevels) * 2 * ownWidth * otherWidth <
    rows.length * (ownWidth + otherWidth - 1)
  )
    return bothTables(arena, stackRows(crossWithLeaves(own, stackColumns(other.factor, other.covariates))));

  const sorted = (values: Float64Array | null): Float64Array | null => {
    const inOrder = values && arena.doubles(rows.length);
    if (values && inOrder) for (let i = 0; i < rows.length; i++) inOrder[i] = values[rows[i]];
    return inOrder;
  };
  const offsets = arena.integers(rows.length);
  for (let i = 0; i < rows.length; i++) offsets[i] = partners[i] << 4;
  const table = {
    starts: arena.integersFrom(starts),
    offsets,
    own: own.weighted.map(sorted),
    partner: other.covariates.map(sorted),
    partnerLevels,
  };
  return [
    { kind: 'rows', table },
    { kind: 'transposedRows', table },
  ];
}

function coupleIntercepts(arena: Arena, own: Leaves, other: Factor): [Coupling, Coupling] {
  const [weights] = own.weighted;
  // With one table for both directions, all random access is to `other`, which is the smaller leaf under `auto`.
  const table = weights?.some((weight) => weight !== 1) ? null : tableOfRows(arena, own, other);
  if (table)
    return [
      { kind: 'table', table },
      { kind: 'transposed', table },
    ];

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
