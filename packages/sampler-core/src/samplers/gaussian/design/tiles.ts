// A co-occurrence table with a 16-bit entry for each row of data. Its columns are cut into tiles, each a table of its own,
// so that the part of a vector that one of them reads stays in the processor's cache.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, MAX_SHORT_WIDTH, type Kernels, type Lanes, type ShortTable } from '../../../kernels/kernels.js';
import { countsToCursors } from '../../../math/buckets.js';
import { addTables, tablePass, teamPartsFor } from '../../../math/passes.js';
import { newIntegers } from '../../../math/shared.js';
import { filled, sum } from '../../../math/vectors.js';
import { TILES } from '../../../model/cost.js';
import type { Arranged } from './arrangement.js';

export interface Tiles {
  tables: ShortTable[];
  /** The columns of each but the last, which may have fewer. */
  width: number;
}

/** 0 if the tables' rows would be too short to pay. */
export function countTiles(own: Arranged, other: Arranged): number {
  const [columns, perLevel] = [other.counts.length, own.source.codes.length / own.counts.length];
  const least = Math.ceil(columns / MAX_SHORT_WIDTH);
  if (least > 1 && perLevel < least * TILES.leastEntries) return 0;
  return Math.max(least, Math.min(Math.ceil(columns / TILES.width), Math.floor(perLevel / (2 * TILES.leastEntries))));
}

/** `places` has each of the other levels' tile, above the 16 bits of its entry. `cursors` is by own level and then tile. */
const countEntries = tablePass(
  'countEntries',
  2,
  (cursors: Int32Array, own: Int32Array, other: Int32Array, places: Int32Array, tiles: number): void => {
    for (let row = 0; row < own.length; row++) cursors[own[row] * tiles + (places[other[row]] >> 16)]++;
  },
);

const BATCH_ROWS = 1024;

const writeEntries = tablePass(
  'writeEntries',
  2,
  (
    cursors: Int32Array,
    own: Int32Array,
    other: Int32Array,
    places: Int32Array,
    tiles: number,
    entries: Uint16Array,
  ) => {
    const [targets, values] = [new Int32Array(BATCH_ROWS), new Int32Array(BATCH_ROWS)];
    for (let first = 0; first < own.length; first += BATCH_ROWS) {
      const length = Math.min(BATCH_ROWS, own.length - first);
      // Short loops let the processor wait for many places at once.
      for (let i = 0; i < length; i++) values[i] = places[other[first + i]];
      for (let i = 0; i < length; i++) targets[i] = cursors[own[first + i] * tiles + (values[i] >> 16)]++;
      for (let i = 0; i < length; i++) entries[targets[i]] = values[i];
    }
  },
);

/** Turns one tile's counts in `cursors` into where its entries go, counted from `offset`. */
function placeRows(
  starts: Int32Array,
  positionOfLevel: Int32Array,
  cursors: Int32Array,
  tiles: number,
  offset: number,
): void {
  const levels = positionOfLevel.length;
  starts[0] = 0;
  for (let level = 0; level < levels; level++) starts[positionOfLevel[level] + 1] = (cursors[level * tiles] + 3) & ~3;
  for (let position = 0; position < levels; position++) starts[position + 1] += starts[position];
  for (let level = 0; level < levels; level++) cursors[level * tiles] = offset + starts[positionOfLevel[level]];
}

function placesOf(positionOfLevel: Int32Array, width: number): Int32Array {
  const places = newIntegers(positionOfLevel.length);
  for (let level = 0; level < places.length; level++)
    places[level] = ((positionOfLevel[level] / width) << 16) | (2 * (positionOfLevel[level] % width));
  return places;
}

export function buildTiles(arena: Arena, own: Arranged, other: Arranged): Tiles {
  const [count, levels] = [countTiles(own, other), own.counts.length];
  const width = Math.ceil(other.counts.length / count);
  const tables = Array.from({ length: count }, (_, tile) => ({
    starts: arena.uninitialisedIntegers(levels + 1),
    entries: arena.uninitialisedShorts(sum(other.counts.subarray(tile * width, (tile + 1) * width)) + 3 * levels),
  }));
  const rows = [own.source.codes, other.source.codes, placesOf(other.positionOfLevel, width), count] as const;
  const parts = teamPartsFor(own.source.codes.length, levels * count);
  const cursors = newIntegers(parts * levels * count);
  countEntries(cursors, parts, ...rows);

  const firstPlaces = addTables(cursors, new Int32Array(levels * count));
  const [{ entries: first }, { entries: last }] = [tables[0], tables[count - 1]];
  tables.forEach(({ starts, entries }, tile) => {
    // Padding names the element that follows the tile.
    filled(entries, 2 * Math.min(width, other.counts.length - tile * width));
    const offset = (entries.byteOffset - first.byteOffset) / 2;
    placeRows(starts, own.positionOfLevel, firstPlaces.subarray(tile), count, offset);
  });
  countsToCursors(cursors, firstPlaces);
  const all = new Uint16Array(last.buffer, first.byteOffset, (last.byteOffset - first.byteOffset) / 2 + last.length);
  writeEntries(cursors, parts, ...rows, all);
  return { tables, width };
}

/** target = base − N · source */
export function subtractTiles(kernels: Kernels, tiles: Tiles, source: Lanes, base: Lanes, target: Lanes): void {
  const { tables, width } = tiles;
  const last = tables.length - 1;
  for (let tile = 0; tile < last; tile++) {
    // The next tile's first element stands in for the zero that follows a vector, which spares a copy of this one.
    const end = LANES * (tile + 1) * width;
    const [first, second] = [source[end], source[end + 1]];
    source[end] = source[end + 1] = 0;
    kernels.gatherShort(tables[tile], source.subarray(end - LANES * width, end), tile ? target : base, target);
    [source[end], source[end + 1]] = [first, second];
  }
  kernels.gatherShort(
    tables[last],
    last ? source.subarray(LANES * last * width) : source,
    last ? target : base,
    target,
  );
}
