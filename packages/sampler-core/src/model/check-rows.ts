import { readCovariate } from '../covariates/read.js';
import { variablesOf } from '../formula/formula.js';
import type { Table } from '../table.js';
import { renamed } from './columns.js';
import { specify, type ModelOptions } from './specification.js';

/** Throws if rows that are about to be added hold a value that would make every later fit of the model fail. */
export function checkAddedRows(source: Table, options: ModelOptions, numericColumns: readonly string[]): void {
  const { family, formula, columns } = specify(options, source.columnNames);
  const table = renamed(source, columns);
  family.read(table, formula.response, options);
  for (const variable of variablesOf(formula)) {
    if (variable.transform !== 'factor')
      readCovariate(table, variable, numericColumns.includes(columns.get(variable.column) ?? ''));
  }
}
