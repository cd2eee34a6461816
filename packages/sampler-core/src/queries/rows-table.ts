// Row objects as a table. Labels are cleaned as they are in an upload, so that the same text names the same level.
import { ModelError } from '../messages/errors.js';
import { tableFromColumns, type Cell } from '../model/table.js';
import type { PartialTable } from './fill.js';
import { cleanText } from '../spelling/labels.js';
import { MISSING_WORDS } from '../spelling/missing.js';
import { matchColumn } from '../spelling/names.js';
import { parseLoneNumber } from '../spelling/numbers.js';

export type Row = Readonly<Record<string, Cell>>;

export function cleanLabel(cell: Cell): string | null {
  return cleanText(String(cell ?? '')) || null;
}

export function cellOf(row: Row, name: string): Cell {
  if (Object.hasOwn(row, name)) return row[name];
  const key = matchColumn(name, Object.keys(row));
  return key === undefined ? null : row[key];
}

export function leavesOut(row: Row, name: string): boolean {
  return !Object.hasOwn(row, name) && matchColumn(name, Object.keys(row)) === undefined;
}

/** It has every column: one that a row lacks is a missing value there. */
export function tableFromRows(rows: readonly Row[]): PartialTable {
  return {
    rows: rows.length,
    columnNames: [],
    holdsNumbers: () => true,
    leavesOut: (name, row) => leavesOut(rows[row], name),
    numbers(name) {
      const values = new Float64Array(rows.length);
      rows.forEach((row, index) => {
        const cell = cellOf(row, name);
        const text = cleanLabel(cell);
        values[index] = text === null ? NaN : parseLoneNumber(text);
        if (text === null || !Number.isNaN(values[index]) || MISSING_WORDS.includes(text)) return;
        throw new ModelError('not_numeric', `"${name}" must be a number, but row ${index + 1} has "${String(cell)}".`, [
          String(index),
          name,
        ]);
      });
      return values;
    },
    labels: (name) => tableFromColumns({ cells: rows.map((row) => cleanLabel(cellOf(row, name))) }).labels('cells'),
  };
}
