// Columns of text that stand for numbers: true and false, and dates.
import type { LabelColumn } from '../../columns/column.js';
import { quoteName } from '../../formula/tokens.js';
import { ModelError } from '../../messages/errors.js';
import { labelKey } from '../../spelling/labels.js';
import { parseTime, type DateOrder } from '../../spelling/times.js';

export type TextKind = 'truths' | 'dates' | 'text';

const DAY = 86_400_000;
const TRUTHS = new Map([
  ['true', 1],
  ['1', 1],
  ['false', 0],
  ['0', 0],
]);
const SAMPLED_LABELS = 1000;

/** NaN for anything but a date. */
export function daysOf(text: string, order: DateOrder): number {
  return parseTime(text, order) / DAY;
}

function isDate(text: string): boolean {
  return !Number.isNaN(daysOf(text, 'dmy')) || !Number.isNaN(daysOf(text, 'mdy'));
}

/** By most of the labels, so that a stray cell is refused by its row. */
export function kindOfText(labels: readonly string[]): TextKind {
  const sample = labels.slice(0, SAMPLED_LABELS);
  const isMostly = (holds: (label: string) => boolean): boolean => 2 * sample.filter(holds).length > sample.length;
  return isMostly((label) => TRUTHS.has(labelKey(label))) ? 'truths' : isMostly(isDate) ? 'dates' : 'text';
}

/** The order under which more of the labels are dates. Null if they do not tell. */
export function provenOrder(labels: readonly string[]): DateOrder | null {
  let lead = 0;
  for (const label of labels)
    lead += Number(Number.isNaN(daysOf(label, 'mdy'))) - Number(Number.isNaN(daysOf(label, 'dmy')));
  return lead === 0 ? null : lead > 0 ? 'dmy' : 'mdy';
}

/** `read` gives a label's number, or else the code and the words of its fault. */
function numbersOfLabels(
  column: string,
  { codes, labels }: LabelColumn,
  read: (label: string) => number | [code: string, fault: string],
): Float64Array {
  const values = labels.map((label, code) => {
    const value = read(label);
    if (typeof value === 'number') return value;
    throw new ModelError(value[0], `Row ${codes.indexOf(code) + 1} has "${label}" in "${column}", which ${value[1]}.`);
  });
  return new Float64Array(codes.length).map((_, row) => (codes[row] < 0 ? NaN : values[codes[row]]));
}

export function readTruths(column: string, cells: LabelColumn): Float64Array {
  return numbersOfLabels(
    column,
    cells,
    (label) => TRUTHS.get(labelKey(label)) ?? ['not_numeric', 'is neither true nor false'],
  );
}

export function readDays(column: string, cells: LabelColumn, order: DateOrder | null): Float64Array {
  return numbersOfLabels(column, cells, (label) => {
    const readings = (order ? [order] : (['dmy', 'mdy'] as const))
      .map((candidate) => daysOf(label, candidate))
      .filter((reading) => !Number.isNaN(reading));
    if (readings.length === 0) {
      const hint = isDate(label)
        ? `with the ${order === 'dmy' ? 'day' : 'month'} first, as the others are`
        : 'such as 2025-03-31';
      return ['not_a_time', `is not a date ${hint}`];
    }
    if (readings[0] === readings.at(-1)) return readings[0];
    const named = `as.Date(${quoteName(column)}, "%d/%m/%Y") or "%m/%d/%Y"`;
    return [
      'ambiguous_date',
      `may have the day or the month first. Write dates as 2025-03-31, or say which in the formula: ${named}`,
    ];
  });
}
