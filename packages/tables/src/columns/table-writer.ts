// Where every format's reader puts its columns.
import { quoted, TableError, type Warning } from '../errors.js';
import type { DecimalMark, ReadLimits } from '../options.js';
import { cleanText, ColumnWriter, type CellRules } from './column-writer.js';
import type { ColumnProfile } from './profile.js';

/** Receives each column's segments in order. */
export type SegmentSink = (column: number, segment: Uint8Array) => void;

export interface TableProfile {
  rows: number;
  /** `index` is the number under which the sink got the column's segments. */
  columns: (ColumnProfile & { index: number })[];
  warnings: Warning[];
}

const MAX_SEGMENT_ROWS = 2 ** 20;
/** Bounds what all columns together hold in memory. */
const MAX_PENDING_CELLS = 2 ** 22;

export class TableWriter {
  readonly warnings: Warning[] = [];
  /** Whether 1.234 is a fraction without further evidence. */
  trustsPoint = true;
  private readonly columns = new Map<string, ColumnWriter>();
  private readonly unnamed = new Set<string>();
  private readonly rules: CellRules;

  constructor(
    private readonly sink: SegmentSink,
    private readonly limits: ReadLimits,
    missing: readonly string[],
  ) {
    this.rules = { missing: new Set(missing.filter((word) => word !== '')), maxLabelLength: limits.maxLabelLength };
  }

  /** `where` says where the header stands, for the message about a duplicate. */
  addColumn(header: string, where: string): ColumnWriter {
    const index = this.columns.size;
    const name = cleanText(header) || `column${index + 1}`;
    if (this.columns.has(name)) {
      throw new TableError(
        'duplicate_column',
        `The column name ${quoted(name)} appears twice ${where}. Rename one of the two.`,
      );
    }
    if (index === this.limits.maxColumns) {
      throw new TableError(
        'too_many_columns',
        `The table has more than ${index} columns. Leave out those that no model needs.`,
      );
    }
    if (name.length > this.limits.maxLabelLength) {
      throw new TableError(
        'label_too_long',
        `The column name ${quoted(name)} is longer than ${this.limits.maxLabelLength} characters.`,
      );
    }
    if (cleanText(header) === '') this.unnamed.add(name);
    const segmentRows = (): number => Math.min(MAX_SEGMENT_ROWS, MAX_PENDING_CELLS / this.columns.size);
    const column = new ColumnWriter(name, this.rules, segmentRows, (segment) => this.sink(index, segment));
    this.columns.set(name, column);
    return column;
  }

  finish(decimal: DecimalMark | undefined): TableProfile {
    const writers = [...this.columns.values()];
    const rows = writers[0]?.rows ?? 0;
    if (rows === 0)
      throw new TableError(
        'no_usable_rows',
        'The table has no rows of data. It needs column names and at least one row.',
      );
    for (const writer of writers) writer.flush();

    const proven = new Set(writers.flatMap(({ profiler }) => profiler.provenMark ?? []));
    const fileMark = proven.size === 1 ? ([...proven][0] ?? null) : null;
    const columns = writers
      .map(({ name, profiler }, index) => ({ ...profiler.finish(name, decimal, fileMark, this.trustsPoint), index }))
      .filter(({ name, missing }) => !this.unnamed.has(name) || missing < rows);

    const names = (applies: (column: ColumnProfile) => boolean): string[] =>
      columns.filter(applies).map(({ name }) => quoted(name));
    this.warn(
      'unnamed_column',
      names(({ name }) => this.unnamed.has(name)),
      (list) => `Columns without a name were named by their position: ${list}.`,
    );
    this.warn(
      'decimal_comma',
      names((column) => !decimal && column.type === 'number' && column.decimal === ','),
      (list) => `As numbers, ${list} will be read with a decimal comma. If that is wrong, upload with decimal=point.`,
    );
    this.warn(
      'ambiguous_number',
      names((column) => column.decimal === null),
      (list) =>
        `The numbers in ${list} can be read in two ways, like 1,234. To use them as numbers, upload with decimal=point or decimal=comma.`,
    );
    this.warn(
      'missing_values',
      writers.flatMap(({ name, missingWords }) =>
        [...missingWords].map((word) => `${quoted(word)} in ${quoted(name)}`),
      ),
      (list) =>
        `These were read as missing values: ${list}. If they are labels, upload with an empty "missing" option.`,
    );
    return { rows, columns, warnings: this.warnings };
  }

  private warn(code: string, items: readonly string[], message: (list: string) => string): void {
    if (items.length) this.warnings.push({ code, message: message(items.join(', ')) });
  }
}
