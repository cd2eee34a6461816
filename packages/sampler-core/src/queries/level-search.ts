// Finds levels by what a user typed.
import type { Cell } from '../model/table.js';
import { findLevel, labelOf, type LabelIndex } from './label-index.js';
import { cleanLabel } from './rows-table.js';

/** The levels that the cells name, each once and in their stored order. Unknown names are left out. */
export function levelsNamed(labels: LabelIndex, cells: readonly Cell[]): number[] {
  return [...new Set(cells.map((cell) => findLevel(labels, cleanLabel(cell) ?? '')))]
    .filter((level) => level >= 0)
    .sort((left, right) => left - right);
}

/** Of a table with `rowsPerLevel` rows for each level, those whose label holds the text, in any case. */
export function searchLabels(query: {
  labels: LabelIndex;
  rows: Int32Array;
  rowsPerLevel: number;
  search: string;
}): Int32Array {
  const { labels, rows, rowsPerLevel, search } = query;
  const wanted = search.normalize().toLowerCase();
  return rows.filter((row) =>
    labelOf(labels, Math.floor(row / rowsPerLevel))
      .toLowerCase()
      .includes(wanted),
  );
}
