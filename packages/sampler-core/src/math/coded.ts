// Passes over rows that each have a code. A negative code means none, and null gives every row the code 0.
// Each loop has a function to itself, so that the compiler sees all of it run before it optimises any.
import { rowPass, tallyPass } from './passes.js';
import { forTeam, newDoubles, newIntegers, type Numbers } from './shared.js';
import { subtractFromAll, sum } from './vectors.js';

export function addCounts(counts: Int32Array, codes: Int32Array): void {
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
}

const tallyCounts = tallyPass('countByCode', 1, addCounts);

export function countByCode(codes: Int32Array, width: number): Int32Array {
  return tallyCounts(new Int32Array(width), codes);
}

const addByCode = tallyPass('sumByCode', 2, (sums: Float64Array, codes: Int32Array, values: Float64Array): void => {
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) sums[codes[row]] += values[row];
});

/** Null values are all 1. */
export function sumByCode(
  rows: number,
  codes: Int32Array | null,
  width: number,
  values: Float64Array | null,
): Float64Array {
  if (!codes) return Float64Array.of(values ? sum(values) : rows);
  return values ? addByCode(new Float64Array(width), codes, values) : new Float64Array(countByCode(codes, width));
}

const join = rowPass('join', 3, (outer: Int32Array, inner: Int32Array, joint: Int32Array, width: number): void => {
  for (let row = 0; row < joint.length; row++)
    joint[row] = (outer[row] | inner[row]) < 0 ? -1 : outer[row] * width + inner[row];
});

/** Both codes of each row as one, from 0 up to the product of their widths. */
export function jointCodes(outer: Int32Array | null, inner: Int32Array | null, innerWidth: number): Int32Array | null {
  if (!outer || !inner) return outer ?? inner;
  const joint = newIntegers(outer.length);
  join(outer, inner, joint, innerWidth);
  return joint;
}

const pick = rowPass('pick', 2, (indices: Int32Array, values: Int32Array, source: Int32Array): void => {
  for (let i = 0; i < values.length; i++) values[i] = source[indices[i]];
});

/** source[indices[i]] */
export function picked(source: Int32Array, indices: Int32Array, values = newIntegers(indices.length)): Int32Array {
  pick(indices, values, forTeam(source));
  return values;
}

const lookUp = rowPass('lookUp', 2, (indices: Int32Array, values: Float64Array, source: Float64Array): void => {
  for (let i = 0; i < values.length; i++) values[i] = source[indices[i]];
});

/** The same for numbers. */
export function lookedUp(source: Float64Array, indices: Int32Array, values = newDoubles(indices.length)): Float64Array {
  lookUp(indices, values, forTeam(source));
  return values;
}

/** The same for either kind, or for none. */
export function taken<Column extends Numbers | null>(column: Column, rows: Int32Array): Column {
  if (!column) return column;
  return (column instanceof Int32Array ? picked(column, rows) : lookedUp(column, rows)) as Column;
}

const scatterIntegers = rowPass('scatterIntegers', 2, (values: Int32Array, places: Int32Array, target: Int32Array) => {
  for (let i = 0; i < values.length; i++) target[places[i]] = values[i];
});

const scatterDoubles = rowPass(
  'scatterDoubles',
  2,
  (values: Float64Array, places: Int32Array, target: Float64Array) => {
    for (let i = 0; i < values.length; i++) target[places[i]] = values[i];
  },
);

/** target[places[i]] = values[i], where no two places are the same. */
export function scattered<Values extends Numbers>(values: Values, places: Int32Array, target: Values): Values {
  if (values instanceof Int32Array) scatterIntegers(values, places, target as Int32Array);
  else scatterDoubles(values, places, target as Float64Array);
  return target;
}

const recode = rowPass('recode', 2, (codes: Int32Array, values: Int32Array, table: Int32Array): void => {
  for (let i = 0; i < values.length; i++) values[i] = codes[i] < 0 ? -1 : table[codes[i]];
});

/** table[codes[i]], and −1 where there is no code. */
export function recoded(codes: Int32Array, table: Int32Array): Int32Array {
  const values = newIntegers(codes.length);
  recode(codes, values, forTeam(table));
  return values;
}

const subtract = rowPass('subtractByCode', 2, (target: Float64Array, codes: Int32Array, amounts: Float64Array) => {
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) target[row] -= amounts[codes[row]];
});

export function subtractByCode(target: Float64Array, codes: Int32Array | null, amounts: Float64Array): void {
  if (codes) subtract(target, codes, forTeam(amounts));
  else subtractFromAll(target, amounts[0]);
}
