// Finds, in a table's first lines, what stands above it, the names of its columns, and its first row.
import { cleanCell } from '../../columns/column-writer.js';
import type { TableWriter } from '../../columns/table-writer.js';
import { quoted, TableError } from '../../errors.js';
import type { ReadOptions } from '../../options.js';
import { hasEarlierNames, hasNames, isPlainlyData, isPlainlyHeader } from './first-line.js';
import { commonWidth, filled, isBlank, isNumber, isRule, startsAsComment, type Line } from './line.js';

export interface Heading {
  names: readonly string[];
  /** Null if the file has none. */
  header: Line | null;
  rows: Line[];
}

const MAX_TITLE_LINES = 30;

function cellsOf(lines: readonly Line[]): (readonly string[])[] {
  return lines.map(({ cells }) => cells);
}

/** NumPy writes its header as a comment. */
export function uncommented(line: Line, width: number): Line {
  const [first = '', ...rest] = line.cells;
  if (first === '#' && rest.length === width) return { ...line, cells: rest };
  return /^# \S+$/.test(first) ? { ...line, cells: [first.slice(2), ...rest] } : line;
}

/** How many lines at the start are comments or titles. */
function preambleLength(lines: readonly Line[], options: ReadOptions): number {
  const { width } = commonWidth(lines.filter((line) => !startsAsComment(line)));
  const isHeader = (index: number): boolean => {
    const line = lines[index] as Line;
    return !filled(line).some(isNumber) && isPlainlyHeader(line.cells, cellsOf(lines.slice(index + 1)));
  };
  const firstOther = lines.findIndex((line) => !startsAsComment(line));
  const hasHeaderBelow = firstOther > 0 && isHeader(firstOther);
  let start = 0;
  for (; start < firstOther; start++) {
    const line = uncommented(lines[start] as Line, width);
    const isWhole = line.cells.length === width && filled(line).length >= Math.min(2, width);
    const isLastOrData = start + 1 === firstOther || !/^#(?:\s|$)/.test(lines[start]?.cells[0] ?? '');
    if (isWhole && isLastOrData && !hasHeaderBelow) return start;
  }

  let widestAbove = 0;
  for (let index = start; index < Math.min(lines.length, start + MAX_TITLE_LINES); index++) {
    const line = lines[index] as Line;
    const words = filled(line);
    if (index > start && words.length > widestAbove) {
      const followsTitle = widestAbove === 1 && (options.columns !== undefined || !words.some(isNumber));
      if (followsTitle || (line.cells.length === width && isHeader(index))) return index;
    }
    if (!startsAsComment(line) || index === start) widestAbove = Math.max(widestAbove, words.length);
  }
  return start;
}

/** The given names, put over the columns that hold something. */
function placeNames(names: readonly string[], lines: readonly Line[]): readonly string[] {
  const { cells, number } = lines[0] as Line;
  if (cells.length === names.length) return names;
  const isUsed = cells.map((_, index) => !isEmpty(lines, index));
  const used = isUsed.filter(Boolean).length;
  if (used !== names.length) {
    throw new TableError(
      'ragged_row',
      `The "columns" option gives ${names.length} names, but line ${number} has ${used} cells. Give a name for each, or set the "delimiter" or "skip" option.`,
    );
  }
  const left = [...names];
  return isUsed.map((holdsSomething) => (holdsSomething ? (left.shift() ?? '') : ''));
}

function withGivenNames(lines: Line[], names: readonly string[], table: TableWriter): Heading {
  const [first, ...rows] = lines as [Line, ...Line[]];
  if (hasNames(first.cells, names) && filled(first).length === names.length)
    return { names: first.cells, header: first, rows };
  if (filled(first).some(isNumber) || !isPlainlyHeader(first.cells, cellsOf(rows)))
    return { names: placeNames(names, lines), header: null, rows: lines };
  table.warn('header_replaced', `Line ${first.number} is a header, and the "columns" option has replaced it.`);
  return { names: placeNames(names, lines), header: first, rows };
}

/** Null if there are no lines. */
export function findHeading(sample: readonly Line[], table: TableWriter, options: ReadOptions): Heading | null {
  const all = sample.filter((line, index) => index > MAX_TITLE_LINES || !isRule(line) || isAmongRows(sample, index));
  const skipped = options.skip === undefined ? preambleLength(all, options) : 0;
  const [top, ...rows] = all.slice(skipped);
  if (!top) return null;
  if (skipped > 0) {
    table.warn(
      'title_skipped',
      `The table was taken to start on line ${top.number}, below the title or comment ${quoted(filled(all[0] as Line).join(' '))}. If that is wrong, set the "skip" option.`,
    );
  }
  const first = uncommented(top, commonWidth(rows).width);
  const header = filled(first).some(isNumber) ? top : first;
  if (options.columns) return withGivenNames([header, ...rows], options.columns, table);

  const isKnown = hasEarlierNames(header.cells, options);
  const fitsRows = rows.length === 0 || rows.some(({ cells }) => cells.length === top.cells.length);
  if (!isKnown && fitsRows && isPlainlyData(top.cells, cellsOf(rows))) {
    table.warn(
      'no_header',
      `Line ${top.number} is data, so the columns were named column1, column2 and so on. Name them with the "columns" option; if the line is a header after all, also set "skip" to ${top.number}.`,
    );
    return {
      names: top.cells.map((_, index) => (isEmpty([top, ...rows], index) ? '' : `column${index + 1}`)),
      header: null,
      rows: [top, ...rows],
    };
  }
  if (!isKnown && filled(header).every(isNumber)) {
    table.warn(
      'numeric_header',
      `Line ${header.number} holds only numbers, but was read as the column names. If it is data, name the columns with the "columns" option.`,
    );
  }
  return { names: header.cells, header, rows };
}

function isEmpty(lines: readonly Line[], column: number): boolean {
  return lines.every(({ cells }) => isBlank(cells[column] ?? ''));
}

/** Below a row with a number, dashes may be cells. */
function isAmongRows(lines: readonly Line[], index: number): boolean {
  return lines
    .slice(0, index)
    .some((line) => line.cells.length === lines[index]?.cells.length && filled(line).some(isNumber));
}

/** R's write.table puts a name of its own before each row, and none above them. */
export function hasRowNames({ header, rows }: Heading, minRows: number): boolean {
  if (!header || isBlank(header.cells.at(-1) ?? '')) return false;
  const longer = rows.filter(({ cells }) => cells.length === header.cells.length + 1);
  if (longer[0] !== rows[0] || longer.length < Math.max(minRows, rows.length / 2)) return false;
  const names = new Set(longer.map(({ cells }) => cleanCell(cells[0] ?? '')));
  return names.size === longer.length && !isEmpty(longer, header.cells.length);
}
