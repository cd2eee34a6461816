// Matches the column names of a model with those of a table.
import { ModelError, type Warning } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import { matchColumn } from '../spelling/names.js';
import type { Table } from './table.js';

export function findColumn(
  name: string,
  columnNames: readonly string[],
  field: readonly string[],
  warnings: Warning[],
): string {
  const found = matchColumn(name, columnNames);
  if (found === undefined)
    throw new ModelError('unknown_column', `The data have no column "${name}". ${suggest(name, columnNames)}`, field);
  if (found.normalize() !== name.normalize()) {
    warnings.push({
      code: 'column_matched',
      message: `The data have no column "${name}", so "${found}" was used, which differs only in case or spacing.`,
    });
  }
  return found;
}

/** The table under the model's names. */
export function renamed(table: Table, columns: ReadonlyMap<string, string>): Table {
  const own = (name: string): string => columns.get(name) ?? name;
  return {
    rows: table.rows,
    columnNames: [...columns.keys()],
    holdsNumbers: (name) => table.holdsNumbers(own(name)),
    numbers: (name) => table.numbers(own(name)),
    labels: (name) => table.labels(own(name)),
    groups: (name) => table.groups?.(own(name)),
  };
}
