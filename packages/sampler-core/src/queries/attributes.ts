// The attributes of levels, made ready for queries, and the nesting that they show.
import type { LabelColumn } from '../columns/column.js';
import { recoded } from '../math/coded.js';
import type { Attribute, Attributes } from '../model/attributes.js';
import type { Encoding } from '../model/covariates/encoding.js';
import { interactionLabel } from '../model/factor.js';
import { findLevel, indexLabels, labelOf, levelCount, type LabelIndex } from './label-index.js';
import { sharedArray } from './shared-arrays.js';

export type LevelAttribute = Attribute<LabelIndex>;

export interface LevelKey {
  columns: string[];
  /** −1 for a column that is only part of an interaction. */
  factor: number;
  labels: LabelIndex;
  attributes: LevelAttribute[];
}

export interface LevelAttributes {
  /** In the order in which they supply a column: the nearest first, so a class gives its school before a pupil does. */
  keys: LevelKey[];
  ranges: Attributes['ranges'];
}

/** What it takes to tell how a fit's factors are nested. */
export interface Nesting {
  encoding: Encoding;
  attributes: LevelAttributes;
}

export function indexAttributes({ keys, ranges }: Attributes, factorLabels: readonly LabelIndex[]): LevelAttributes {
  const indexed = keys.map(({ columns, levels, attributes }) => ({
    columns,
    factor: typeof levels === 'number' ? levels : -1,
    labels: typeof levels === 'number' ? factorLabels[levels] : indexLabels(levels),
    attributes: attributes.map(({ column, labels, values }) => {
      const shared = sharedArray(Float64Array, values.length);
      shared.set(values);
      return { column, labels: labels && indexLabels(labels), values: shared };
    }),
  }));
  indexed.sort(
    (left, right) => left.columns.length - right.columns.length || levelCount(left.labels) - levelCount(right.labels),
  );
  return { keys: indexed, ranges };
}

/** Those of an interaction include its own columns. */
export function attributesOf({ attributes }: Nesting, factor: number): LevelAttribute[] {
  return attributes.keys.find((key) => key.factor === factor)?.attributes ?? [];
}

/** The factors that each level of this one lies within. */
export function parentsOf(fit: Nesting, factor: number): number[] {
  const { factors } = fit.encoding;
  const known = [...factors[factor].columns, ...attributesOf(fit, factor).map(({ column }) => column)];
  return [...factors.keys()].filter(
    (other) => other !== factor && factors[other].columns.every((column) => known.includes(column)),
  );
}

/** A labelled attribute as a column with one row for each level. */
export function labelsByLevel(labels: LabelIndex, values: Float64Array): LabelColumn {
  const codes = new Int32Array(values.length);
  for (let level = 0; level < codes.length; level++) codes[level] = values[level] >= 0 ? values[level] : -1;
  return { codes, labels: Array.from({ length: levelCount(labels) }, (_, code) => labelOf(labels, code)) };
}

/** Null if the row lacks a value in one of the columns. */
export function labelInColumns(columns: readonly LabelColumn[], row: number): string | null {
  return columns.some(({ codes }) => codes[row] < 0)
    ? null
    : interactionLabel(columns.map(({ codes, labels }) => labels[codes[row]]));
}

/** The level that each row has in these columns, or −1 where that is missing or new. */
export function levelsInColumns(index: LabelIndex, columns: readonly LabelColumn[]): Int32Array {
  const [{ codes, labels }] = columns;
  if (columns.length === 1)
    return recoded(
      codes,
      Int32Array.from(labels, (label) => findLevel(index, label)),
    );
  return codes.map((_, row) => {
    const label = labelInColumns(columns, row);
    return label === null ? -1 : findLevel(index, label);
  });
}
