// Hands a family the columns that it reads.
import type { Pending } from '../columns/exclusions.js';
import type { Response } from '../families/family.js';
import { readNumbers } from './covariates/read.js';
import type { Specification } from './specification.js';
import type { Table } from './table.js';

/** `table` has the model's names for its columns. */
export function readResponse(table: Table, { family, formula, options }: Specification): Pending<Response> {
  const name = formula.response.column;
  const response = {
    name,
    holdsNumbers: () => table.holdsNumbers(name),
    numbers: () => readNumbers(table, formula.response),
    labels: () => table.labels(name),
  };
  return family.read(response, options, (column) => table.numbers(column));
}
