// What an upload says of how its columns were read.
import type { Warning } from '../errors.js';
import type { ReadOptions } from '../options.js';
import type { ColumnWriter } from './column-writer.js';
import { caseWarnings, mergeWarnings, missingWarnings, totalWarnings, warnOf } from './label-warnings.js';
import type { ColumnProfile } from './profile.js';

export interface FinishedColumn extends ColumnProfile {
  writer: ColumnWriter;
  isUnnamed: boolean;
}

function numberWarnings(columns: readonly FinishedColumn[], { decimal }: ReadOptions, isTyped: boolean): Warning[] {
  const numeric = columns.filter(({ type }) => type === 'number');
  return [
    ...warnOf(
      numeric,
      'decimal_comma',
      (column) => !decimal && column.decimal === ',',
      (list) => `As numbers, ${list} will be read with a decimal comma. If that is wrong, upload with decimal=point.`,
    ),
    // A typed number has a point in every locale, so it proves little about the text beside it.
    ...warnOf(
      numeric,
      'thousands_assumed',
      (column) => isTyped && !decimal && column.decimal === '.' && column.writer.profiler.numbers.unclear[','],
      (list) =>
        `The comma of ${list} will be read as a mark of thousands. If that is wrong, upload with decimal=comma.`,
    ),
    ...warnOf(
      columns,
      'ambiguous_number',
      (column) => column.decimal === null,
      (list) =>
        `The numbers in ${list} can be read in two ways, like 1,234. To use them as numbers, upload with decimal=point or decimal=comma.`,
    ),
    ...warnOf(
      numeric,
      'percentages',
      ({ writer }) => writer.profiler.numbers.units.get('%'),
      (list) =>
        `Percentages such as ${list} will be read without their sign: 12% is 12, not 0.12. Write them so in added rows and questions too.`,
    ),
    ...warnOf(
      columns,
      'rounded_ids',
      ({ writer }) => writer.profiler.numbers.rounded,
      (list) =>
        `Numbers such as ${list} have lost their last digits. If they are ids, different ones may now be alike: export them again as text.`,
    ),
  ];
}

/** `isTyped` says that the format holds numbers as numbers. */
export function columnWarnings(columns: readonly FinishedColumn[], options: ReadOptions, isTyped: boolean): Warning[] {
  const labels = columns.map(({ name, writer: { profiler } }) => {
    const { merged, words, hasNumbers } = profiler;
    return { name, merged, words, hasNumbers };
  });
  return [
    ...warnOf(
      columns,
      'unnamed_column',
      ({ isUnnamed }) => isUnnamed,
      (list) => `Columns without a name were named by their position: ${list}.`,
    ),
    ...warnOf(
      columns,
      'column_matched',
      ({ name, writer }) => name !== writer.name && writer.name,
      (list) => `Columns whose names differ only in case or spacing were put together: ${list}.`,
    ),
    ...columns.flatMap(({ fault }) => fault ?? []),
    ...numberWarnings(columns, options, isTyped),
    ...warnOf(
      columns,
      'missing_values',
      ({ writer }) => [...writer.missingWords],
      (list) =>
        `These were read as missing values: ${list}. If they are labels, upload with an empty "missing" option.`,
    ),
    ...(options.missing ? [] : missingWarnings(labels)),
    ...mergeWarnings(labels),
    ...caseWarnings(labels),
    ...totalWarnings(labels),
  ];
}
