// Tells notes and totals at the end of a table from its last rows.
import { parseNumber, type DecimalMark } from '@crosshatch/sampler-core/spelling';
import { cleanCell, type ColumnWriter } from '../../columns/column-writer.js';
import { plainNumber } from '../../columns/plain-number.js';
import { countMissing } from '../../columns/segment.js';
import { SUMMARY_WORD, TOTAL_WORD } from '../../columns/words.js';
import { filled, isBlank, isNumber, isRule, isValue, startsAsComment, type Line } from './line.js';

/** "(360 rows)", "360 rows selected.", "[360 rows x 5 columns]", or the end-of-file mark of DOS. */
// eslint-disable-next-line no-control-regex -- that mark is a control character.
const ROW_COUNT = /^[([]?\d[\d,]* (?:rows?|records?)\b|^\x1a$/i;
/** Totals of rounded numbers are not quite their sum. */
const SUM_TOLERANCE = 1e-3;

/** `isSetOff` says that an empty line comes between the table and this one. */
function isNote(line: Line, width: number, isSetOff: boolean): boolean {
  const words = filled(line);
  const [first = ''] = words;
  if (isRule(line) && line.cells.length !== width) return true;
  if (words.length < width && ROW_COUNT.test(words.join(' '))) return true;
  if (width === 1 || isValue(first)) return false;
  const isShort = line.cells.length < width;
  if (startsAsComment(line) && (isShort || first === '#' || (words.length === 1 && /\s/.test(first)))) return true;
  if (line.cells.length > width) return isSetOff;
  const isSentence = first.split(' ', 3).length === 3 && /\p{L}/u.test(first);
  const isCaption = /^\p{L}[\p{L} ]*:(?:\s|$)/u.test(first);
  if (isShort) return isSetOff || isCaption || (words.length === 1 && isSentence);
  if (isBlank(line.cells[0] ?? '') || 2 * words.length > width) return false;
  return isCaption || (words.length === 1 && (isSetOff || isSentence) && width > 2);
}

/** What makes a line look like totals: a word, or "" for numbers with nothing before them. */
function signOfTotals(line: Line): string | undefined {
  const words = filled(line);
  const word = words.find((cell) => TOTAL_WORD.test(cell) || SUMMARY_WORD.test(cell));
  return word ?? (isBlank(line.cells[0] ?? '') && words.every(isNumber) ? '' : undefined);
}

/** The lines at the end that are notes, or may be totals. */
export function footerOf(lines: readonly Line[], width: number): { line: Line; isNote: boolean }[] {
  const signs = new Map(lines.map((line) => [line, signOfTotals(line)]));
  // A sign that many rows have is a label.
  const mayBeTotals = (line: Line): boolean =>
    signs.get(line) !== undefined && [...signs.values()].filter((sign) => sign === signs.get(line)).length < 3;
  for (let start = 0; start < lines.length; start++) {
    let isSetOff = false;
    const footer = lines.slice(start).map((line) => {
      isSetOff ||= line.blanksBefore > 0;
      return { line, isNote: isNote(line, width, isSetOff) };
    });
    if (footer.every((entry) => entry.isNote || mayBeTotals(entry.line))) return footer;
  }
  return [];
}

function someLabel(column: ColumnWriter, holds: (label: string) => boolean): boolean {
  for (const { labels } of column.segments())
    for (let index = 0; index < labels.count; index++) if (holds(labels.label(index))) return true;
  return false;
}

function countGaps(column: ColumnWriter): number {
  let gaps = 0;
  for (const { codes } of column.segments()) gaps += countMissing(codes);
  return gaps;
}

/** Whether `total` is the sum of the column above it, or with `mayBeMean` its mean. */
function sumsUp(total: number, column: ColumnWriter, mark: DecimalMark, mayBeMean: boolean): boolean {
  let [sum, count, nonZero, isAmongThem] = [0, 0, 0, false];
  for (const { labels, codes } of column.segments()) {
    const values = new Float64Array(labels.count);
    for (let index = 0; index < labels.count; index++) {
      values[index] = plainNumber(labels, index, mark) || parseNumber(labels.label(index), mark);
      if (Number.isNaN(values[index])) return false;
    }
    isAmongThem ||= values.includes(total);
    for (let row = 0; row < codes.length; row++) {
      if (codes[row] === 0) continue;
      const value = values[(codes[row] as number) - 1] as number;
      sum += value;
      count++;
      if (value !== 0) nonZero++;
    }
  }
  const isNear = (expected: number): boolean => Math.abs(total - expected) <= SUM_TOLERANCE * Math.abs(expected);
  return (
    nonZero > 2 && ((isNear(sum) && !isAmongThem) || (mayBeMean && isNear(sum / count) && !Number.isInteger(total)))
  );
}

/** A user may be called Total, so the word alone is not enough. */
export function isTotals(line: Line, columns: readonly ColumnWriter[]): boolean {
  const cells = columns.map((above, index) => ({ text: cleanCell(line.cells[index] ?? ''), above }));
  const newWords = (word: RegExp): typeof cells =>
    cells.filter(({ text, above }) => word.test(text) && !someLabel(above, (label) => label === text));
  const mayBeMean = newWords(SUMMARY_WORD).length > 0;
  const isSum = ({ text, above }: (typeof cells)[number]): boolean =>
    isNumber(text) && (['.', ','] as const).some((mark) => sumsUp(parseNumber(text, mark), above, mark, mayBeMean));
  if (cells.some(isSum)) return true;
  const [total, second] = newWords(TOTAL_WORD);
  if (!total || second) return second !== undefined;
  const isAmongNumbers =
    countGaps(total.above) < total.above.rows && !someLabel(total.above, (label) => !isNumber(label));
  return isAmongNumbers || cells.some(({ text, above }) => text === '' && countGaps(above) === 0);
}
