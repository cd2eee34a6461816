// Reads a fit's covariates from other rows, with what was learned from its own.
import { ModelError } from '../../messages/errors.js';
import { suggest } from '../../messages/text.js';
import type { Table } from '../table.js';
import { isLabelStep } from './computation.js';
import { computationOf, type Covariate } from './encoding.js';
import { Evaluator } from './evaluator.js';
import { findCovariateLabel } from './label-order.js';

export interface EncodedValues {
  /** A number, or the index of a label. NaN where it is missing. */
  values: Float64Array;
  /** For a row whose value is missing, the column to blame. */
  missingColumn(row: number): string;
}

export function readEncoded(table: Table, covariate: Covariate): EncodedValues {
  const { text, root } = computationOf(covariate);
  const evaluator = new Evaluator(table, text);
  const missingColumn = (row: number): string => evaluator.missingColumn(root, row) ?? text;
  if (!isLabelStep(root)) return { values: evaluator.numbers(root), missingColumn };

  const known = covariate.labels ?? [];
  const { codes, labels } = evaluator.labels(root);
  const indices = labels.map((label, code) => {
    const index = findCovariateLabel(known, label);
    if (index >= 0) return index;
    const row = codes.indexOf(code);
    const column = root.step === 'labels' ? [root.column] : [];
    throw new ModelError(
      'unknown_label',
      `Row ${row + 1} has "${label}" for "${column.at(0) ?? text}", which the fit has never seen. ${suggest(label, known)}`,
      [String(row), ...column],
    );
  });
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] < 0 ? NaN : indices[codes[row]];
  return { values, missingColumn };
}
