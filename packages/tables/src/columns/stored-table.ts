// A table as it passes between the store and threads.
import type { StoredSegment } from './segment.js';

export interface Groups {
  codes: Int32Array;
  labels: readonly string[];
  isSorted: true;
  /** The rows of each label. */
  counts: Int32Array;
}

export interface StoredColumn {
  name: string;
  segments: StoredSegment[];
  /** From `readColumn`, which leaves no segments. */
  groups?: Groups;
  numbers?: Float64Array;
}

/** `columns` need hold only those that will be read. */
export interface StoredTable {
  rows: number;
  columnNames: readonly string[];
  columns: readonly StoredColumn[];
}

export interface ColumnOrder {
  rows: number;
  column: StoredColumn;
  role: 'groups' | 'numbers';
}

export function isRead({ groups, numbers }: StoredColumn): boolean {
  return (groups ?? numbers) !== undefined;
}
