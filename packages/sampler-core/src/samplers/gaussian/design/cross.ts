// G = ZᵀC, which joins a block's leaves to the core, in the form that is cheapest to multiply by.
import type { Arena } from '../../../kernels/arena.js';
import {
  LANES,
  MAX_SHORT_WIDTH,
  type GatherTable,
  type Kernels,
  type Lanes,
  type ShortTable,
} from '../../../kernels/kernels.js';
import { bucketStarts, indices } from '../../../math/buckets.js';
import { picked } from '../../../math/coded.js';
import { sum } from '../../../math/vectors.js';
import { toGatherTable, toShortTable, transpose, type Sparse } from '../../shared/sparse.js';

/** G = PD. Each distinct pair of a column and a count is a row of D, and P, whose entries are all 1, picks those of a leaf. */
interface Counted {
  kind: 'counted';
  pairsOfLeaf: ShortTable;
  leavesOfPair: ShortTable;
  columnOfPair: Int32Array;
  counts: Lanes;
  /** Dᵀ */
  pairsOfColumn: GatherTable;
}

export type Cross =
  { kind: 'dense'; columns: Lanes[] } | { kind: 'sparse'; byLeaf: GatherTable; byColumn: GatherTable } | Counted;

/** A dense entry takes two thirds of the room of a sparse one and less of its time, but each column costs a call. */
const DENSE = { share: 2 / 3, leavesPerColumn: 64 };
const ENTRIES_PER_PAIR = 4;
const MAX_PLACES = 2 ** 20;

function denseCross(arena: Arena, { width, starts, columns, values }: Sparse): Cross {
  const vectors = Array.from({ length: width }, () => arena.lanes(starts.length - 1));
  for (let leaf = 0; leaf + 1 < starts.length; leaf++) {
    for (let entry = starts[leaf]; entry < starts[leaf + 1]; entry++)
      vectors[columns[entry]][LANES * leaf] = vectors[columns[entry]][LANES * leaf + 1] = values[entry];
  }
  return { kind: 'dense', columns: vectors };
}

/** Each entry's place in a list of all counts up to each column's greatest. Null unless they are counts, and small. */
function placesOfCounts({ width, columns, values }: Sparse): { places: Int32Array; starts: Int32Array } | null {
  const greatest = new Int32Array(width);
  for (let entry = 0; entry < values.length; entry++) {
    const count = values[entry];
    if (!Number.isInteger(count) || count < 1 || count > MAX_PLACES) return null;
    if (count > greatest[columns[entry]]) greatest[columns[entry]] = count;
  }
  if (sum(greatest) > MAX_PLACES) return null;
  const [starts, places] = [bucketStarts(greatest), new Int32Array(values.length)];
  for (let entry = 0; entry < values.length; entry++) places[entry] = starts[columns[entry]] + values[entry] - 1;
  return { places, starts };
}

function countedCross(arena: Arena, cross: Sparse): Counted | null {
  const listed = cross.starts.length - 1 <= MAX_SHORT_WIDTH ? placesOfCounts(cross) : null;
  if (!listed) return null;
  const { places, starts } = listed;
  const pairOfPlace = new Int32Array(starts[cross.width]).fill(-1);
  for (let entry = 0; entry < places.length; entry++) pairOfPlace[places[entry]] = 0;
  const [columnOfPair, counts]: number[][] = [[], []];
  for (let column = 0, place = 0; column < cross.width; column++) {
    for (; place < starts[column + 1]; place++) {
      if (pairOfPlace[place] < 0) continue;
      pairOfPlace[place] = columnOfPair.push(column) - 1;
      counts.push(place - starts[column] + 1);
    }
  }
  const pairs = counts.length;
  if (pairs > Math.min(MAX_SHORT_WIDTH, places.length / ENTRIES_PER_PAIR)) return null;

  const picks = { ...cross, width: pairs, columns: picked(pairOfPlace, places) };
  const columns = Int32Array.from(columnOfPair);
  const ofPairs = { width: cross.width, starts: indices(pairs + 1), columns, values: Float64Array.from(counts) };
  return {
    kind: 'counted',
    pairsOfLeaf: toShortTable(arena, picks),
    leavesOfPair: toShortTable(arena, transpose(picks)),
    columnOfPair: arena.integersFrom(columns),
    counts: arena.broadcast(counts),
    pairsOfColumn: toGatherTable(arena, transpose(ofPairs)),
  };
}

export function buildCross(arena: Arena, cross: Sparse): Cross {
  const [leaves, { width, columns }] = [cross.starts.length - 1, cross];
  if (columns.length >= DENSE.share * leaves * width && leaves >= DENSE.leavesPerColumn * width)
    return denseCross(arena, cross);
  return (
    countedCross(arena, cross) ?? {
      kind: 'sparse',
      byLeaf: toGatherTable(arena, cross),
      byColumn: toGatherTable(arena, transpose(cross)),
    }
  );
}

/** What the products below need for themselves. */
export function createCrossRoom(arena: Arena, cross: Cross): Lanes {
  return arena.lanes(cross.kind === 'counted' ? cross.columnOfPair.length : 1);
}

/** totals −= Gβ */
export function subtractCross(kernels: Kernels, cross: Cross, room: Lanes, core: Lanes, totals: Lanes): void {
  if (cross.kind === 'sparse') return kernels.gather(cross.byLeaf, core, totals, totals);
  if (cross.kind === 'counted') {
    kernels.pick(cross.columnOfPair, core, room);
    kernels.multiply(room, cross.counts, room);
    return kernels.gatherShort(cross.pairsOfLeaf, room, totals, totals);
  }
  for (let column = 0; column < cross.columns.length; column++) {
    for (let lane = 0; lane < LANES; lane++) room[lane] = core[LANES * column + lane];
    kernels.addMultiple(-1, room, cross.columns[column], totals);
  }
}

/** target = Gᵀt, or base − Gᵀt */
export function projectCross(
  kernels: Kernels,
  cross: Cross,
  room: Lanes,
  leaves: Lanes,
  base: Lanes | null,
  target: Lanes,
): void {
  if (cross.kind === 'sparse') return kernels.gather(cross.byColumn, leaves, base, target);
  if (cross.kind === 'counted') {
    kernels.gatherShort(cross.leavesOfPair, leaves, null, room);
    return kernels.gather(cross.pairsOfColumn, room, base, target);
  }
  for (let column = 0; column < cross.columns.length; column++) {
    kernels.dot(cross.columns[column], leaves, room);
    for (let i = LANES * column, lane = 0; lane < LANES; i++, lane++)
      target[i] = base ? base[i] - room[lane] : room[lane];
  }
}
