// The data as a model sees it. The role of a column decides whether it is read as numbers or as labels.
import type { LabelColumn } from '../columns/column.js';
import { ModelError } from '../messages/errors.js';

export interface Table {
  rows: number;
  columnNames: readonly string[];
  /** Whether most of the column's distinct values are numbers. */
  holdsNumbers(name: string): boolean;
  /** NaN where a cell is missing. Throws if a cell holds anything but a finite number. */
  numbers(name: string): Float64Array;
  labels(name: string): LabelColumn;
  /** The same in any order of the labels, where the table has that at hand. */
  groups?(name: string): LabelColumn | undefined;
}

export type Cell = string | number | boolean | null | undefined;

function isMissing(cell: Cell): cell is null | undefined {
  return cell === null || cell === undefined || Number.isNaN(cell);
}

/** A table over arrays of equal length. Null, undefined and NaN are missing values. */
export function tableFromColumns(columns: Readonly<Record<string, ArrayLike<Cell>>>): Table {
  const columnNames = Object.keys(columns);
  const rows = columnNames.length ? columns[columnNames[0]].length : 0;
  const uneven = columnNames.find((name) => columns[name].length !== rows);
  if (uneven !== undefined) {
    throw new ModelError(
      'ragged_columns',
      `Column "${uneven}" has ${columns[uneven].length} values but "${columnNames[0]}" has ${rows}.`,
    );
  }

  return {
    rows,
    columnNames,
    holdsNumbers(name) {
      const cells = [...new Set(Array.from(columns[name]))].filter((cell) => !isMissing(cell));
      return 2 * cells.filter((cell) => typeof cell === 'number').length > cells.length;
    },
    numbers: (name) =>
      Float64Array.from(columns[name], (cell, row) => {
        if (isMissing(cell)) return NaN;
        if (typeof cell === 'number' && Number.isFinite(cell)) return cell;
        throw new ModelError('not_numeric', `Column "${name}" must hold numbers, but row ${row + 1} holds "${cell}".`);
      }),
    labels(name) {
      const codeOf = new Map<string, number>();
      const codes = Int32Array.from(columns[name], (cell) => {
        if (isMissing(cell)) return -1;
        const label = String(cell);
        const code = codeOf.get(label) ?? codeOf.size;
        codeOf.set(label, code);
        return code;
      });
      return { codes, labels: [...codeOf.keys()] };
    },
  };
}
