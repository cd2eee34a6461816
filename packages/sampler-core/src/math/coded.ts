// Passes over rows that each have a code. A negative code means none, and null gives every row the code 0.
// Each loop has a function to itself, so that the compiler sees all of it run before it optimises any.
import { sum } from './vectors.js';

export function countByCode(codes: Int32Array, width: number): Int32Array {
  const counts = new Int32Array(width);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  return counts;
}

function addByCode(codes: Int32Array, values: Float64Array, sums: Float64Array): Float64Array {
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) sums[codes[row]] += values[row];
  return sums;
}

/** Null values are all 1. */
export function sumByCode(
  rows: number,
  codes: Int32Array | null,
  width: number,
  values: Float64Array | null,
): Float64Array {
  if (!codes) return Float64Array.of(values ? sum(values) : rows);
  return values ? addByCode(codes, values, new Float64Array(width)) : new Float64Array(countByCode(codes, width));
}

/** Both codes of each row as one, from 0 up to the product of their widths. */
export function jointCodes(outer: Int32Array | null, inner: Int32Array | null, innerWidth: number): Int32Array | null {
  if (!outer || !inner) return outer ?? inner;
  const joint = new Int32Array(outer.length);
  for (let row = 0; row < joint.length; row++)
    joint[row] = (outer[row] | inner[row]) < 0 ? -1 : outer[row] * innerWidth + inner[row];
  return joint;
}

/** source[indices[i]] */
export function picked(source: Int32Array, indices: Int32Array): Int32Array {
  const values = new Int32Array(indices.length);
  for (let i = 0; i < values.length; i++) values[i] = source[indices[i]];
  return values;
}

/** The same for numbers. */
export function lookedUp(source: Float64Array, indices: Int32Array): Float64Array {
  const values = new Float64Array(indices.length);
  for (let i = 0; i < values.length; i++) values[i] = source[indices[i]];
  return values;
}

/** table[codes[i]], and −1 where there is no code. */
export function recoded(codes: Int32Array, table: Int32Array): Int32Array {
  const values = new Int32Array(codes.length);
  for (let i = 0; i < values.length; i++) values[i] = codes[i] < 0 ? -1 : table[codes[i]];
  return values;
}

function subtractAll(target: Float64Array, amount: number): void {
  for (let row = 0; row < target.length; row++) target[row] -= amount;
}

export function subtractByCode(target: Float64Array, codes: Int32Array | null, amounts: Float64Array): void {
  if (!codes) return subtractAll(target, amounts[0]);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) target[row] -= amounts[codes[row]];
}
