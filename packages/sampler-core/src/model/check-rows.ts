import { variablesOf } from '../formula/formula.js';
import { renamed } from './columns.js';
import { readCovariate } from './covariates/read.js';
import { readResponse } from './response.js';
import { specify, type ModelOptions } from './specification.js';
import type { Table } from './table.js';

/** Throws if rows that are about to be added hold a value that would make every later fit of the model fail. */
export function checkAddedRows(source: Table, options: ModelOptions, numericColumns: readonly string[]): void {
  const specification = specify(options, source.columnNames);
  const { formula, columns } = specification;
  const table = renamed(source, columns);
  readResponse(table, specification);
  for (const variable of variablesOf(formula)) {
    if (variable.transform !== 'factor')
      readCovariate(table, variable, numericColumns.includes(columns.get(variable.column) ?? ''));
  }
}
