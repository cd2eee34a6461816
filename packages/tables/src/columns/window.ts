// Keeps the rows of a table whose time is recent enough.
import { parseNumber, parseTime, type DateOrder } from '@crosshatch/sampler-core/spelling';
import { quoted, TableError } from '../errors.js';
import { countDistinct } from './levels.js';
import type { ColumnProfile } from './profile.js';
import { decodeSegment, encodeSegment } from './segment.js';
import type { SegmentedTable } from './segmented-table.js';
import type { StoredColumn } from './stored-table.js';

export interface Times {
  /** By row, in milliseconds since 1970. */
  times: Float64Array;
  /** The order that was given, or that the column proves. Undefined if it makes no difference. */
  dateOrder: DateOrder | undefined;
}

/** Every row must have a time. Unless `mayDetect`, dates that depend on the order need it to be given. */
export function readTimes(
  table: SegmentedTable,
  column: string,
  given: DateOrder | undefined,
  mayDetect: boolean,
): Times {
  const { codes, labels } = table.labels(column);
  const cell = (code: number): string =>
    `row ${codes.indexOf(code) + 1} holds ${code < 0 ? 'nothing' : quoted(labels[code] ?? '')}`;
  const readings = (given ? [given] : (['dmy', 'mdy'] as const)).map((order) => ({
    order,
    times: labels.map((label) => parseTime(label, order)),
  }));
  const [reading, rival] = readings.filter(({ times }) => !times.some(Number.isNaN));
  if (!reading || codes.includes(-1)) {
    const code = reading ? -1 : Math.max(...readings.map(({ times }) => times.findIndex(Number.isNaN)));
    throw new TableError(
      'not_a_time',
      `Column ${quoted(column)} must hold a date or a time in every row, such as 2025-03-31T14:00:00Z, but ${cell(code)}.`,
    );
  }
  const twoFaced = reading.times.findIndex((time, code) => readings.some(({ times }) => times[code] !== time));
  if (twoFaced >= 0 && (rival || !mayDetect)) {
    throw new TableError(
      'ambiguous_date',
      `In column ${quoted(column)}, ${cell(twoFaced)}. Say whether the day or the month comes first: set the window's "dateOrder" to dmy or mdy.`,
    );
  }
  return {
    times: Float64Array.from(codes, (code) => reading.times[code] as number),
    dateOrder: given ?? (twoFaced >= 0 ? reading.order : undefined),
  };
}

/** A column with only the rows that `isKept`, and without the labels and segments that this leaves unused. */
export function filterColumn(
  { name, segments }: StoredColumn,
  isKept: (row: number) => boolean,
): StoredColumn & Pick<ColumnProfile, 'type' | 'distinct' | 'missing' | 'fault'> {
  let [offset, missing, isNumeric] = [0, 0, true];
  const filtered = segments.flatMap(({ bytes, ...reading }) => {
    const { labels, codes } = decodeSegment(bytes);
    const kept = Uint32Array.from(codes).filter((_, row) => isKept(offset + row));
    offset += codes.length;
    const keptLabels: string[] = [];
    const recode = new Uint32Array(labels.length + 1);
    kept.forEach((code, row) => {
      if (code === 0) missing++;
      else kept[row] = recode[code] ||= keptLabels.push(labels[code - 1] as string);
    });
    isNumeric &&= keptLabels.every((label) => !Number.isNaN(parseNumber(label, reading.decimal ?? '.')));
    const text = Buffer.from(JSON.stringify(keptLabels));
    return kept.length ? { bytes: encodeSegment(text, keptLabels.length, kept), ...reading } : [];
  });
  const { distinct } = countDistinct(name, filtered);
  const type = isNumeric && distinct !== 0 ? 'number' : 'text';
  return { name, segments: filtered, type, distinct, missing, fault: filtered.find(({ fault }) => fault)?.fault };
}
