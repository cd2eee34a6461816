import { countByCode, picked } from './coded.js';

/** Bucket b holds rows[starts[b]] up to rows[starts[b + 1]]. */
export interface Buckets {
  starts: Int32Array;
  rows: Int32Array;
}

export function bucketStarts(counts: Int32Array): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (let bucket = 0; bucket < counts.length; bucket++) starts[bucket + 1] = starts[bucket] + counts[bucket];
  return starts;
}

/** The rows' values, or else their numbers, in the order of their buckets. */
export function sortIntoBuckets(codes: Int32Array, starts: Int32Array, values: Int32Array | null): Int32Array {
  const next = starts.slice();
  const sorted = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) sorted[next[codes[row]]++] = values ? values[row] : row;
  return sorted;
}

/** A stable counting sort of the rows by their codes, taken in `order` if one is given. */
export function bucketRows(codes: Int32Array, buckets: number, order?: Int32Array): Buckets {
  const starts = bucketStarts(countByCode(codes, buckets));
  return { starts, rows: sortIntoBuckets(order ? picked(codes, order) : codes, starts, order ?? null) };
}

/** 0, 1, … length − 1 */
export function indices(length: number): Int32Array {
  const sequence = new Int32Array(length);
  for (let i = 0; i < length; i++) sequence[i] = i;
  return sequence;
}
