// Reads the rows of a history. None is dropped: a row that cannot be used is refused.
import { outOfRange } from '../../families/family.js';
import { indices } from '../../math/buckets.js';
import { ModelError } from '../../messages/errors.js';
import { readFrequencies, type Frequencies } from '../../model/frequencies.js';
import { readResponse } from '../../model/response.js';
import { specify } from '../../model/specification.js';
import { labelKey } from '../../spelling/labels.js';
import type { JointDraws } from '../joint-draws.js';
import { cellOf, cleanLabel, leavesOut, tableFromRows, type Row } from '../rows-table.js';

export interface Observations {
  /** The response as its family holds it. */
  values: Float64Array;
  sizes: Float64Array | null;
  frequencies: Frequencies;
}

/** The fit stores only the label of a success. These are the ones whose opposite goes without saying. */
const FAILURES = new Map([
  ['1', '0'],
  ['true', 'false'],
]);

/** Runs `work`, and places what it finds wrong in the history. */
export function inHistory<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const message = error.message.replace(/\b[Rr]ow \d+/, '$& of the history');
    throw new ModelError(error.code, message, ['history', ...error.field]);
  }
}

/** A row takes from `common` what it leaves out and its own levels cannot supply. Its size is 1 by default. */
export function completeRows({ attributes, columns, model }: JointDraws, rows: readonly Row[], common: Row): Row[] {
  const sizes = [model.weights, model.trials, model.frequencies].flatMap((column) => column ?? []);
  const lent = columns.all.filter(
    (column) => !columns.response.includes(column) && !sizes.includes(column) && !leavesOut(common, column),
  );
  return rows.map((row) => {
    const supplied = attributes.keys
      .filter((key) => !key.columns.some((column) => leavesOut(row, column)))
      .flatMap((key) => key.attributes.map(({ column }) => column));
    const added = [...lent, ...sizes]
      .filter((column) => leavesOut(row, column) && (sizes.includes(column) || !supplied.includes(column)))
      .map((column) => [column, sizes.includes(column) ? 1 : cellOf(common, column)] as const);
    return { ...row, ...Object.fromEntries(added) };
  });
}

function checkResponses({ columns, model, encoding }: JointDraws, rows: readonly Row[]): void {
  const success = encoding.response ? undefined : model.success;
  const failure = FAILURES.get(success ?? '');
  rows.forEach((row, index) => {
    for (const column of columns.response) {
      const label = cleanLabel(cellOf(row, column));
      if (label === null) {
        const message = `Row ${index + 1} has no value for "${column}". Each row needs its response.`;
        throw new ModelError('missing_response', message, [String(index), column]);
      }
      if (failure !== undefined && ![success, failure].includes(labelKey(label)))
        throw outOfRange(column, index, `"${label}"`, `a success is ${success} and a failure ${failure}`);
      if (success !== undefined && labelKey(label) !== success && label.toLowerCase() === success.toLowerCase())
        throw outOfRange(column, index, `"${label}"`, `a success is spelled "${success}"`);
    }
  });
}

export function readObservations(fit: JointDraws, rows: readonly Row[]): Observations {
  checkResponses(fit, rows);
  const { model, columns, encoding } = fit;
  const table = tableFromRows(rows);
  const response = readResponse(table, specify(model, columns.all), encoding);
  const counts =
    model.frequencies === undefined ? null : readFrequencies(model.frequencies, table.numbers(model.frequencies));
  for (const exclusion of [...response.exclusions, ...(counts?.exclusions ?? [])]) {
    const row = rows.findIndex((_, index) => exclusion.applies(index));
    if (row < 0) continue;
    const message = `Row ${row + 1}, ${exclusion.reason}, cannot be used. Mend it, or leave it out.`;
    throw new ModelError('invalid_request', message, [String(row)]);
  }
  const all = indices(rows.length);
  const { values, sizes } = response.select(all);
  return { values, sizes, frequencies: counts?.select(all) ?? null };
}
