// What in added rows could spoil a refit, but only together with the earlier rows: too many labels, or a collinearity.
import { variablesOf } from '../formula/formula.js';
import { findLabel } from '../spelling/labels.js';
import { renamed } from './columns.js';
import type { ResolvedModel } from './model.js';
import { specify, type ModelOptions } from './specification.js';
import type { Table } from './table.js';

/** What a fit of the earlier rows has seen. */
export interface Seen {
  inputs: readonly { column: string; labels: readonly string[] | null }[];
  model: Pick<ResolvedModel, 'success' | 'categories'>;
}

/** A code for "unknown" that is this large can swamp two columns, until they are the same one. */
const HUGE = 1e8;

function hugeNumbers(table: Table, column: string): string[] {
  const largest = table.numbers(column).reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
  return largest < HUGE ? [] : [`${column} ~ 1e${Math.floor(Math.log10(largest))}`];
}

/** Names each new label and each huge number's magnitude. Rows without any cannot break a fit of the earlier ones. */
export function noveltiesIn(
  source: Table,
  options: ModelOptions,
  numericColumns: readonly string[],
  seen: Seen | null,
): string[] {
  const { formula, family, columns } = specify(options, source.columnNames);
  const table = renamed(source, columns);
  const isNumeric = (column: string): boolean => numericColumns.includes(columns.get(column) ?? '');
  const newLabels = (column: string, known: readonly string[]): string[] =>
    table
      .labels(column)
      .labels.filter((label) => findLabel(known, label) < 0)
      .map((label) => `${column} = ${label}`);

  const ofCovariates = [...variablesOf(formula), ...formula.offsets].flatMap(({ recipe, columns: own }) =>
    own.flatMap((column) => {
      if (recipe.kind === 'labels' || (recipe.kind === 'column' && !isNumeric(column)))
        return newLabels(column, seen?.inputs.find((input) => input.column === column)?.labels ?? []);
      return isNumeric(column) ? hugeNumbers(table, column) : [];
    }),
  );
  const { success, categories = [] } = seen?.model ?? {};
  const outcomes = success === undefined ? categories.map(String) : success === '1' ? ['0', '1'] : [success];
  const { response } = formula;
  const hasOutcomes =
    response.recipe.kind === 'column' && (family.field === 'success' || family.field === 'categories');
  const ofResponse = response.columns.flatMap((column) =>
    hasOutcomes ? newLabels(column, outcomes) : isNumeric(column) ? hugeNumbers(table, column) : [],
  );
  return [...new Set([...ofCovariates, ...ofResponse])].sort();
}
