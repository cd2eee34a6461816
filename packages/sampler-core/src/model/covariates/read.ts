// Reads a variable of a formula as numbers or as labels.
import { missingIn, valuesAt, type Pending } from '../../columns/exclusions.js';
import type { Variable } from '../../formula/terms.js';
import { quoteName } from '../../formula/tokens.js';
import { ModelError } from '../../messages/errors.js';
import { grouped } from '../../messages/text.js';
import { observedLevels } from '../factor.js';
import type { Table } from '../table.js';
import type { Covariate } from './encoding.js';

const MAX_LABELS = 200;

/** NaN where a cell is missing. */
export function readNumbers(table: Table, { column, transform }: Variable): Float64Array {
  const values = table.numbers(column);
  if (transform !== 'log') return values;
  const row = values.findIndex((value) => value <= 0);
  if (row < 0) return values.map(Math.log);
  throw new ModelError(
    'out_of_range',
    `log(${quoteName(column)}) needs values above 0, but row ${row + 1} holds ${values[row]}.`,
  );
}

/** Labels that are all numbers go in their numeric order, as in R's factor(). */
function inNumericOrder(labels: string[], codes: Int32Array): { labels: string[]; codes: Int32Array } {
  if (!labels.every((label) => Number.isFinite(Number(label)))) return { labels, codes };
  const sorted = labels.toSorted((left, right) => Number(left) - Number(right));
  const recode = labels.map((label) => sorted.indexOf(label));
  return { labels: sorted, codes: codes.map((code) => recode[code]) };
}

export function readCovariate(
  table: Table,
  variable: Variable,
  mustBeNumeric: boolean,
): Pending<{ covariate: Covariate; values: Float64Array | Int32Array }> {
  const { column, transform } = variable;
  if (mustBeNumeric || transform === 'log' || (transform === 'none' && table.holdsNumbers(column))) {
    let numbers: Float64Array;
    try {
      numbers = readNumbers(table, variable);
    } catch (error) {
      if (error instanceof Error && transform === 'none' && !mustBeNumeric)
        error.message += ` If the column holds labels, write factor(${quoteName(column)}).`;
      throw error;
    }
    return {
      exclusions: [missingIn(column, (row) => Number.isNaN(numbers[row]))],
      select: (rows) => ({ covariate: { ...variable, labels: null }, values: valuesAt(numbers, rows) }),
    };
  }

  const cells = table.labels(column);
  return {
    exclusions: [missingIn(column, (row) => cells.codes[row] < 0)],
    select(rows) {
      const observed = observedLevels(column, cells, rows);
      const count = observed.labels.length;
      if (count > MAX_LABELS) {
        throw new ModelError(
          'too_many_labels',
          `"${column}" has ${grouped(count)} labels, and a covariate may have ${MAX_LABELS}. Make it a grouping factor instead: (1 | ${quoteName(column)}).`,
          ['formula'],
        );
      }
      if (count === 1) {
        throw new ModelError(
          'collinear_covariate',
          `"${column}" is "${observed.labels[0]}" in every row used, so it can have no effect. Remove it from the formula.`,
          ['formula'],
        );
      }
      const { labels, codes } = inNumericOrder(observed.labels, observed.codes);
      return { covariate: { ...variable, labels }, values: codes };
    },
  };
}
