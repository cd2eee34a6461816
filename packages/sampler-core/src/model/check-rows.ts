import { variablesOf } from '../formula/formula.js';
import { renamed } from './columns.js';
import { readNumeric, readVariable } from './covariates/read.js';
import { readFrequencies } from './frequencies.js';
import { learnResponse, readResponse } from './response.js';
import { specify, type ModelOptions } from './specification.js';
import type { Table } from './table.js';

/** Throws if rows that are about to be added hold a value that would make every later fit of the model fail. */
export function checkAddedRows(source: Table, options: ModelOptions, numericColumns: readonly string[]): void {
  const specification = specify(options, source.columnNames);
  const { formula, columns } = specification;
  const { frequencies } = specification.options;
  const own = renamed(source, columns);
  const table = {
    ...own,
    holdsNumbers: (name: string) => numericColumns.includes(columns.get(name) ?? '') || own.holdsNumbers(name),
  };
  const lesson = { table, frequencies: null, warnings: [], isPartial: true };
  readResponse(own, specification, learnResponse(lesson, specification));
  if (frequencies !== undefined) readFrequencies(frequencies, table.numbers(frequencies));
  for (const variable of variablesOf(formula)) readVariable(lesson, variable);
  for (const offset of formula.offsets) readNumeric(lesson, offset);
}
