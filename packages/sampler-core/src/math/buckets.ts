/** Bucket b holds rows[starts[b]] up to rows[starts[b + 1]]. */
export interface Buckets {
  starts: Int32Array;
  rows: Int32Array;
}

/** A stable counting sort of the rows by their codes, taken in `order` if one is given. */
export function bucketRows(codes: Int32Array, buckets: number, order?: Int32Array): Buckets {
  const starts = new Int32Array(buckets + 1);
  for (let row = 0; row < codes.length; row++) starts[codes[row] + 1]++;
  for (let bucket = 0; bucket < buckets; bucket++) starts[bucket + 1] += starts[bucket];
  const next = starts.slice(0, buckets);
  const rows = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    const row = order ? order[i] : i;
    rows[next[codes[row]]++] = row;
  }
  return { starts, rows };
}

/** 0, 1, … length − 1 */
export function indices(length: number): Int32Array {
  const sequence = new Int32Array(length);
  for (let i = 0; i < length; i++) sequence[i] = i;
  return sequence;
}
