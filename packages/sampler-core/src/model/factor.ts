// Grouping factors: the observed levels of a column or of an interaction, numbered in the order of their labels.
import type { LabelColumn } from '../columns/column.js';
import { valuesAt } from '../columns/exclusions.js';
import { sortByLabel } from '../columns/label-sort.js';
import { bucketRows } from '../math/buckets.js';
import { countByCode, picked, sumByCode } from '../math/coded.js';
import { newIntegers } from '../math/shared.js';

export interface Factor {
  name: string;
  labels: string[];
  /** The level of each row in use. */
  codes: Int32Array;
  /** The rows of each level. */
  counts: Int32Array;
}

/** `rows` are in ascending order. */
export function observedLevels(name: string, column: LabelColumn, rows: Int32Array): Factor {
  const hasAllRows = rows.length === column.codes.length;
  const codes = valuesAt(column.codes, rows);
  const counts = (hasAllRows && column.counts) || countByCode(codes, column.labels.length);
  if (hasAllRows && column.isSorted && !counts.includes(0)) return { name, codes, labels: [...column.labels], counts };
  const observed: number[] = [];
  for (let code = 0; code < counts.length; code++) if (counts[code] > 0) observed.push(code);
  if (!column.isSorted) sortByLabel(observed, column.labels);

  const levelOf = new Int32Array(column.labels.length);
  observed.forEach((code, level) => (levelOf[code] = level));
  const isInOrder = observed.every((code, level) => code === level);
  return {
    name,
    codes: isInOrder ? codes : picked(levelOf, codes),
    labels: observed.map((code) => column.labels[code]),
    counts: picked(counts, new Int32Array(observed)),
  };
}

export function oneLevel(rows: number): Factor {
  return { name: '', labels: [''], codes: newIntegers(rows), counts: Int32Array.of(rows) };
}

/** Its codes and counts are by position, and its labels as they were. */
export type Reordered<Own extends Factor> = Own & {
  source: Own;
  /** The level at each position. */
  order: Int32Array;
  positionOfLevel: Int32Array;
};

/** The codes are rewritten when they are first asked for, as a spread does. */
export function reordered<Own extends Factor>(source: Own, order: Int32Array): Reordered<Own> {
  const positionOfLevel = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positionOfLevel[order[position]] = position;
  let codes: Int32Array | undefined;
  const factor = { ...source, counts: picked(source.counts, order), source, order, positionOfLevel };
  return Object.defineProperty(factor, 'codes', { get: () => (codes ??= picked(positionOfLevel, source.codes)) });
}

function cross(outer: Factor, inner: Factor): Factor {
  const byInner = bucketRows(inner.codes, inner.labels.length).rows;
  const sorted = bucketRows(outer.codes, outer.labels.length, byInner).rows;
  const codes = newIntegers(sorted.length);
  const labels: string[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const row = sorted[i];
    const isNew =
      i === 0 || outer.codes[row] !== outer.codes[sorted[i - 1]] || inner.codes[row] !== inner.codes[sorted[i - 1]];
    if (isNew) labels.push(`${outer.labels[outer.codes[row]]}:${inner.labels[inner.codes[row]]}`);
    codes[row] = labels.length - 1;
  }
  return { name: `${outer.name}:${inner.name}`, labels, codes, counts: countByCode(codes, labels.length) };
}

/** A part with a colon or a quote of its own is quoted, so that no two levels of an interaction share a label. */
function quote(part: string): string {
  return /[:"]/.test(part) ? `"${part.replaceAll('"', '""')}"` : part;
}

export function interactionLabel(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : parts.map(quote).join(':');
}

/** Undoes `interactionLabel`. Null unless the label has that many parts. */
export function interactionParts(label: string, count: number): string[] | null {
  if (count === 1) return [label];
  const parts = (label.match(/"(?:[^"]|"")*"|[^:]+/g) ?? []).map((part) =>
    part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part,
  );
  return parts.length === count ? parts : null;
}

export function interaction(parts: readonly Factor[]): Factor {
  return parts.length === 1
    ? parts[0]
    : parts.map((part) => ({ ...part, labels: part.labels.map(quote) })).reduce(cross);
}

/** The level of `parent` that holds each level of `child`, or null if `child` is not nested in `parent`. */
export function parentLevels(child: Factor, parent: Factor): Int32Array | null {
  if (child.labels.length < parent.labels.length) return null;
  const parents = new Int32Array(child.labels.length).fill(-1);
  for (let row = 0; row < child.codes.length; row++) {
    const level = child.codes[row];
    if (parents[level] < 0) parents[level] = parent.codes[row];
    else if (parents[level] !== parent.codes[row]) return null;
  }
  return parents;
}

/** The value in each level; null if they vary within more than `tolerance` of the levels that have several rows. */
export function valuesByLevel({ labels, codes }: Factor, byRow: ArrayLike<number>, tolerance = 0): Float64Array | null {
  const values = new Float64Array(labels.length);
  const rowsSeen = new Uint8Array(labels.length);
  let repeated = 0;
  let mixed = 0;
  for (let row = 0; row < codes.length; row++) {
    const level = codes[row];
    if (rowsSeen[level] === 0) values[level] = byRow[row];
    if (rowsSeen[level] < 2) repeated += rowsSeen[level]++;
    if (values[level] === byRow[row] || Number.isNaN(values[level])) continue;
    values[level] = NaN;
    if (++mixed > tolerance * labels.length) return null;
  }
  return mixed > tolerance * repeated ? null : values;
}

/** Σ values over the rows of each level; with no values, the number of rows. */
export function levelSums({ codes, counts }: Factor, values: Float64Array | null): Float64Array {
  return values ? sumByCode(codes.length, codes, counts.length, values) : new Float64Array(counts);
}

/** The labels of a factor's levels, the number of rows in each, and the level of each row. */
export interface Levels {
  labels: string[];
  counts: Float64Array;
  codes: Int32Array;
}

export function levelsOf(factor: Factor, frequencies: Float64Array | null): Levels {
  return { labels: factor.labels, codes: factor.codes, counts: levelSums(factor, frequencies) };
}
