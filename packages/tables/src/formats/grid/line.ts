// A row of cells as a file has it, before it is known to be data.
import { MISSING_WORDS, parseNumber, parseTime } from '@crosshatch/sampler-core/spelling';
import { cleanCell } from '../../columns/column-writer.js';

export interface Line {
  cells: readonly string[];
  number: number;
  blanksBefore: number;
  /** By position, what the cells that cannot be read hold. */
  faults?: ReadonlyMap<number, string>;
}

export function isBlank(cell: string): boolean {
  return cell.trim() === '';
}

export function filled({ cells }: Pick<Line, 'cells'>): string[] {
  return cells.map(cleanCell).filter((cell) => cell !== '');
}

export function isAbsent(clean: string): boolean {
  return clean === '' || MISSING_WORDS.includes(clean);
}

export function isNumber(clean: string): boolean {
  return !Number.isNaN(parseNumber(clean, '.')) || !Number.isNaN(parseNumber(clean, ','));
}

/** A number, a time or a boolean, none of which a column is usually called. */
export function isValue(clean: string): boolean {
  if (isNumber(clean) || /^(?:true|false)$/i.test(clean)) return true;
  return clean.length < 50 && !(Number.isNaN(parseTime(clean, 'dmy')) && Number.isNaN(parseTime(clean, 'mdy')));
}

/** It may still be data, such as a hashtag. */
export function startsAsComment({ cells: [first = ''] }: Pick<Line, 'cells'>): boolean {
  return /^\s*(?:#|\/\/|(?:%|--)(?:\s|$))/.test(first) && !isAbsent(first.trim());
}

/** What a database's shell or Markdown draws under a header. */
export function isRule({ cells }: Line): boolean {
  return cells.every((cell) => /^[-+=|:\s]*$/.test(cell)) && cells.some((cell) => /[-=]{3}/.test(cell));
}

/** The most common number of cells; of two, the larger. */
export function commonWidth(lines: readonly Pick<Line, 'cells'>[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of lines) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [[width, count] = [0, 0]] = [...counts].sort((left, right) => right[1] - left[1] || right[0] - left[0]);
  return { width, count };
}
