// How a request's options and the settings govern the reading of its file.
import { invalid, type Dataset, type FileOptions } from '@crosshatch/contract';
import type { ReadOptions } from '@crosshatch/tables';
import type { RunOptions } from '@crosshatch/threads';
import type { ApiSettings } from '../context.js';

/** `earlier` is what the file's rows are added to. */
export function readOptions(options: FileOptions, earlier?: Dataset): ReadOptions {
  const { delimiter, decimal, missing, columns, format, encoding, sheet, table, skip } = options;
  return {
    format,
    encoding,
    sheet,
    table,
    skip,
    delimiter: delimiter?.replace(/^tab$/, '\t').replace(/^(?:space| +)$/, ' '),
    decimal: decimal && (decimal === 'point' ? '.' : ','),
    missing: missing === undefined ? undefined : [missing].flat(),
    columns: typeof columns === 'string' ? columns.split(',') : columns,
    earlier: earlier?.columns,
  };
}

/** A damaged binary file can send its decoder into an endless loop. */
export function readingLimit({ readSecondsPerMebibyte }: ApiSettings, bytes: number): RunOptions['limit'] {
  return {
    milliseconds: 1000 * readSecondsPerMebibyte * Math.max(1, bytes / 2 ** 20),
    error: invalid(
      'malformed_file',
      'Reading the file took far longer than its size explains, so it is probably damaged. Export it again.',
    ),
  };
}
