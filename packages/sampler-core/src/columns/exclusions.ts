// Chooses the rows that a model uses, and accounts for every other one.
import { indices } from '../math/buckets.js';
import { taken } from '../math/coded.js';
import { forTeam, type Numbers } from '../math/shared.js';
import { countBetween, sum } from '../math/vectors.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { counted, grouped } from '../messages/text.js';
import type { LabelColumn } from './column.js';

/** A reason to leave rows out. A row is counted under the first reason that applies to it. */
export interface Exclusion {
  reason: string;
  applies(row: number): boolean;
  /** Spares asking of every row. */
  appliesToNone?: boolean;
}

function missingIn(column: string, applies: (row: number) => boolean): Exclusion {
  return { reason: `with no value in "${column}"`, applies };
}

export function missingNumbers(column: string, values: Float64Array): Exclusion {
  return { ...missingIn(column, (row) => Number.isNaN(values[row])), appliesToNone: !Number.isNaN(sum(values)) };
}

export function zerosIn(reason: string, values: Float64Array): Exclusion {
  return { reason, applies: (row) => values[row] === 0, appliesToNone: countBetween(values, 0, 0) === 0 };
}

export function missingLabels(column: string, { codes, counts }: LabelColumn): Exclusion {
  const appliesToNone = counts ? sum(counts) === codes.length : !codes.includes(-1);
  return { ...missingIn(column, (row) => codes[row] < 0), appliesToNone };
}

/** Something read from a table, which can be finished once it is known which rows are used. */
export interface Pending<Value> {
  exclusions: Exclusion[];
  select(rows: Int32Array): Value;
}

export function usableRows(rows: number, exclusions: readonly Exclusion[], warnings: Warning[]): Int32Array {
  const kept = indices(rows);
  let count = rows;
  const reasons: string[] = [];
  for (const exclusion of exclusions) {
    if (exclusion.appliesToNone) continue;
    let remaining = 0;
    let first = -1;
    for (let i = 0; i < count; i++) {
      if (!exclusion.applies(kept[i])) kept[remaining++] = kept[i];
      else if (first < 0) first = kept[i];
    }
    if (remaining < count)
      reasons.push(`${counted(count - remaining, 'row')} ${exclusion.reason} (first at row ${first + 1})`);
    count = remaining;
  }

  if (count === 0) {
    throw new ModelError('no_usable_rows', `No row can be used: ${reasons.join('; ') || 'the table has no rows'}.`);
  }
  if (count < rows) {
    warnings.push({
      code: 'rows_dropped',
      message: `Left out ${counted(rows - count, 'row')} of ${grouped(rows)}: ${reasons.join('; ')}.`,
    });
  }
  return kept.subarray(0, count);
}

/** `rows` are in ascending order. */
export function valuesAt<Values extends Numbers>(values: Values, rows: Int32Array): Values {
  return rows.length === values.length ? forTeam(values) : taken(values, rows);
}
