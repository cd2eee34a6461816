import { addCounts, countByCode, picked } from './coded.js';
import { cutAt, rowsOfPart, tablePass, teamPartsFor } from './passes.js';
import { forTeam, newIntegers } from './shared.js';
import { definePass } from './team.js';

/** Bucket b holds rows[starts[b]] up to rows[starts[b + 1]]. */
export interface Buckets {
  starts: Int32Array;
  rows: Int32Array;
}

export function bucketStarts(counts: Int32Array): Int32Array {
  const starts = newIntegers(counts.length + 1);
  for (let bucket = 0; bucket < counts.length; bucket++) starts[bucket + 1] = starts[bucket] + counts[bucket];
  return starts;
}

/** Turns each part's counts, one table after another, into where its rows go: after those of the parts before it. */
export function countsToCursors(tables: Int32Array, firstPlaces: Int32Array): void {
  const next = firstPlaces.slice();
  for (let start = 0; start < tables.length; start += next.length) {
    for (let bucket = 0; bucket < next.length; bucket++) {
      const count = tables[start + bucket];
      tables[start + bucket] = next[bucket];
      next[bucket] += count;
    }
  }
}

const countInParts = tablePass('countInParts', 1, addCounts);

/** A table for each part, and how many those are. */
function cursorsOf(codes: Int32Array, starts: Int32Array): [cursors: Int32Array, parts: number] {
  const firstPlaces = starts.subarray(0, -1);
  const parts = teamPartsFor(codes.length, firstPlaces.length);
  if (parts === 1) return [firstPlaces.slice(), parts];
  const cursors = newIntegers(parts * firstPlaces.length);
  countInParts(cursors, parts, codes);
  countsToCursors(cursors, firstPlaces);
  return [cursors, parts];
}

const placeRows = tablePass('placeRows', 2, (next: Int32Array, codes: Int32Array, places: Int32Array): void => {
  for (let row = 0; row < codes.length; row++) places[row] = next[codes[row]]++;
});

/** Where each row goes in a stable counting sort. `starts` may leave gaps between the buckets. */
export function placesInBuckets(codes: Int32Array, starts: Int32Array): Int32Array {
  const places = newIntegers(codes.length);
  placeRows(...cursorsOf(codes, starts), codes, places);
  return places;
}

const sortRows = tablePass(
  'sortRows',
  2,
  (next: Int32Array, codes: Int32Array, values: Int32Array | null, sorted: Int32Array): void => {
    for (let row = 0; row < codes.length; row++) sorted[next[codes[row]]++] = values ? values[row] : row;
  },
);

/** The rows' values, or else their numbers, in the order of their buckets. */
export function sortIntoBuckets(codes: Int32Array, starts: Int32Array, values: Int32Array | null): Int32Array {
  const [cursors, parts] = cursorsOf(codes, starts);
  const sorted = newIntegers(codes.length);
  // A part counts its rows from 0.
  sortRows(cursors, parts, codes, values ?? (parts > 1 ? indices(codes.length) : null), sorted);
  return sorted;
}

/** A stable counting sort of the rows by their codes, taken in `order` if one is given. */
export function bucketRows(codes: Int32Array, buckets: number, order?: Int32Array): Buckets {
  const starts = bucketStarts(countByCode(codes, buckets));
  return { starts, rows: sortIntoBuckets(order ? picked(codes, order) : codes, starts, order ?? null) };
}

function firstBucketOf(starts: Int32Array, part: number, parts: number): number {
  let [low, high] = [0, starts.length - 1];
  if (part === parts) return high;
  const row = cutAt(starts[high], part, parts);
  while (low < high) {
    const middle = (low + high) >> 1;
    if (starts[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The parts have about as many rows each. */
export function bucketsOfPart(starts: Int32Array, part: number, parts: number): [first: number, end: number] {
  return [firstBucketOf(starts, part, parts), firstBucketOf(starts, part + 1, parts)];
}

const numberBuckets = definePass<{ starts: Int32Array; owners: Int32Array }>(
  'numberBuckets',
  ({ starts, owners }, part, parts) => {
    const [first, end] = bucketsOfPart(starts, part, parts);
    for (let bucket = first; bucket < end; bucket++)
      for (let place = starts[bucket]; place < starts[bucket + 1]; place++) owners[place] = bucket;
  },
);

/** The bucket of each place. */
export function bucketOfPlace(starts: Int32Array, owners = newIntegers(starts[starts.length - 1])): Int32Array {
  numberBuckets({ starts: forTeam(starts), owners }, teamPartsFor(owners.length));
  return owners;
}

const numberRows = definePass<Int32Array>('numberRows', (sequence, part, parts) => {
  const [first, end] = rowsOfPart(sequence.length, part, parts);
  for (let i = first; i < end; i++) sequence[i] = i;
});

/** 0, 1, … length − 1 */
export function indices(length: number): Int32Array {
  const sequence = newIntegers(length);
  numberRows(sequence, teamPartsFor(length));
  return sequence;
}
