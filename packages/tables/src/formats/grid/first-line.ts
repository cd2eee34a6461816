// Whether a table's first line is its header or its first row, judged by the rows below it.
import { matchColumn } from '@crosshatch/sampler-core/spelling';
import { cleanCell } from '../../columns/column-writer.js';
import type { ReadOptions } from '../../options.js';
import { isAbsent, isNumber, isValue } from './line.js';

type Cells = readonly string[];

/** Each cell of the first line that has a value, and the values below it. */
function columnsOf(first: Cells, rows: readonly Cells[]): { top: string; below: string[] }[] {
  const fitting = rows.filter(({ length }) => length === first.length);
  return first.flatMap((cell, index) => {
    const below = fitting.map((row) => cleanCell(row[index] ?? '')).filter((value) => !isAbsent(value));
    return isAbsent(cleanCell(cell)) ? [] : { top: cleanCell(cell), below };
  });
}

/** Some word stands above a column of values. */
export function isPlainlyHeader(first: Cells, rows: readonly Cells[]): boolean {
  return columnsOf(first, rows).some(
    ({ top, below }) => !isValue(top) && 2 * below.filter(isValue).length > below.length,
  );
}

/** Whether the line has these names, in any order. */
export function hasNames(first: Cells, names: readonly string[]): boolean {
  const cells = first.map(cleanCell);
  return names.length > 0 && names.every((name) => matchColumn(name, cells) !== undefined);
}

/** Whether the line has the names that added rows must have. */
export function hasEarlierNames(first: Cells, { earlier = [] }: ReadOptions): boolean {
  return hasNames(
    first,
    earlier.flatMap(({ name, unreadable }) => (unreadable ? [] : name)),
  );
}

function isYear(text: string): boolean {
  return /^(?:19|20)\d\d$/.test(text);
}

function countsUp(cells: Cells): boolean {
  return cells.length > 1 && cells.every((cell, index) => cell === String(Number(cells[0]) + index));
}

/** u17 and u203 have one shape. */
function shapeOf(text: string): string {
  return /^[\da-f-]{16,}$/i.test(text) ? `hex ${text.length}` : text.replace(/\d+/g, '0');
}

export function isPlainlyData(first: Cells, rows: readonly Cells[]): boolean {
  if (isPlainlyHeader(first, rows)) return false;
  const columns = columnsOf(first, rows);
  const [values, words] = [columns.filter(({ top }) => isValue(top)), columns.filter(({ top }) => !isValue(top))];
  const alike = words.filter(({ top, below }) => below.some((cell) => shapeOf(cell) === shapeOf(top)));
  // A header that comes again further down is like its columns too.
  const isRepeated = rows.some((row) => row.every((cell, index) => cleanCell(cell) === cleanCell(first[index] ?? '')));
  if (values.length === 0) return words.length > 1 && alike.length === words.length && !isRepeated;
  if (alike.length > 0) return true;

  // A wide table may call its columns by years, dates or 1, 2, 3, and pandas calls unnamed ones 0, 1, 2.
  const tops = values.map(({ top }) => top);
  const isUnlike = ({ top, below }: (typeof values)[number]): boolean =>
    below.length > 0 && (isNumber(top) ? isYear(top) && !below.some(isYear) : below.every(isNumber));
  if (values.every(isUnlike)) return false;
  if (words.length > 0) return rows.length === 0 ? values.length >= words.length : !countsUp(tops);
  return !(tops.length > 2 && tops[0] === '0' && countsUp(tops));
}
