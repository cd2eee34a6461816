// A dataset as the rows of a question. It may lack the frequencies, and the columns that its levels can supply.
import { renamed } from '../model/columns.js';
import { specify, type Specification } from '../model/specification.js';
import type { Table } from '../model/table.js';
import { matchColumn } from '../spelling/names.js';
import type { PartialTable } from './fill.js';
import type { JointDraws } from './joint-draws.js';

function specifyFor(
  { model, attributes }: JointDraws,
  columnNames: readonly string[],
): { specification: Specification; absent: Set<string> } {
  const has = (column: string): boolean => matchColumn(column, columnNames) !== undefined;
  const absent = new Set<string>();
  for (const key of attributes.keys) {
    if (!key.columns.every((column) => has(column) || absent.has(column))) continue;
    for (const { column } of key.attributes) if (!has(column)) absent.add(column);
  }
  const frequencies = model.frequencies !== undefined && has(model.frequencies) ? model.frequencies : undefined;
  return { specification: specify({ ...model, frequencies }, [...columnNames, ...absent]), absent };
}

/** The columns of a dataset that `readDataset` reads, so that a caller can load those alone, and with them `also`. */
export function columnsAsked(fit: JointDraws, columnNames: readonly string[], also?: string): string[] {
  const { specification, absent } = specifyFor(fit, columnNames);
  const extra = also === undefined ? [] : (matchColumn(also, columnNames) ?? []);
  return [...new Set([...specification.columns.values()].concat(extra))].filter((column) => !absent.has(column));
}

/** The table has the model's names for its columns. */
export function readDataset(fit: JointDraws, source: Table): { specification: Specification; table: PartialTable } {
  const { specification, absent } = specifyFor(fit, source.columnNames);
  const given = renamed(source, specification.columns);
  const { rows } = source;
  const table: PartialTable = {
    ...given,
    leavesOut: (name) => absent.has(name),
    numbers: (name) => (absent.has(name) ? new Float64Array(rows).fill(NaN) : given.numbers(name)),
    labels: (name) => (absent.has(name) ? { codes: new Int32Array(rows).fill(-1), labels: [] } : given.labels(name)),
  };
  return { specification, table };
}
