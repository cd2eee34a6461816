// Where every format's reader puts its columns.
import { matchColumn, MISSING_WORDS } from '@crosshatch/sampler-core/spelling';
import { quoted, TableError, type Warning } from '../errors.js';
import type { EarlierColumn, ReadLimits, ReadOptions } from '../options.js';
import { columnWarnings } from './column-warnings.js';
import { cleanCell, ColumnWriter, type SegmentStore } from './column-writer.js';
import { NumberCells } from './number-cells.js';
import type { MarkEvidence } from './number-style.js';
import type { ColumnProfile } from './profile.js';
import { MISSING_AMONG_NUMBERS } from './words.js';

/** Receives each column's segments in order. */
export type SegmentSink = (column: number, ...segment: Parameters<SegmentStore>) => ReturnType<SegmentStore>;

export interface TableProfile {
  rows: number;
  /** `index` is the number under which the sink got the column's segments. */
  columns: (ColumnProfile & { index: number })[];
  warnings: Warning[];
}

/** What a format says of its cells. */
export interface Conventions {
  /** Without a null, words like NA stand for it. */
  hasNull: boolean;
  point: MarkEvidence['point'];
  /** U+FFFD stands for bytes that could not be decoded. */
  hasStrayBytes?: boolean;
}

/** Starts the table, or starts it again: whatever an earlier one got is then void. */
export type StartTable = (conventions: Conventions) => TableWriter;

/** By column, further words that mean "no value". */
export type OwnMissing = ReadonlyMap<string, readonly string[]>;

const MAX_SEGMENT = { rows: 2 ** 20, labelBytes: 2 ** 25 };
/** Bounds what all columns together hold in memory. */
const MAX_PENDING = { cells: 2 ** 22, labelBytes: 2 ** 27 };
/** What pandas calls its index. */
const INDEX_NAME = /^(?:Unnamed: \d+|__index_level_\d+__|index)$/;

export class TableWriter {
  readonly numbers: NumberCells;
  private readonly warnings: Warning[] = [];
  private readonly columns = new Map<string, ColumnWriter>();
  private readonly unnamed = new Set<ColumnWriter>();
  private readonly rowNames = new Set<ColumnWriter>();

  constructor(
    private readonly sink: SegmentSink,
    private readonly limits: ReadLimits,
    private readonly options: ReadOptions,
    private readonly conventions: Conventions,
    private readonly ownMissing: OwnMissing,
  ) {
    this.numbers = new NumberCells(options.decimal);
  }

  get hasReadableColumn(): boolean {
    return [...this.columns.values()].some(({ fault }) => !fault);
  }

  warn(code: string, message: string): void {
    this.warnings.push({ code, message });
  }

  checkWidth(columns: number): void {
    if (columns <= this.limits.maxColumns) return;
    throw new TableError(
      'too_many_columns',
      `The table has more than ${this.limits.maxColumns} columns. Leave out those that no model needs.`,
    );
  }

  /** `where` says where the header stands, for the message about a duplicate. */
  addColumn(header: string, where: string): ColumnWriter {
    const { maxLabelLength } = this.limits;
    const index = this.columns.size;
    const name = cleanCell(header) || `column${index + 1}`;
    if (this.columns.has(name)) {
      throw new TableError(
        'duplicate_column',
        `The column name ${quoted(name)} appears twice ${where}. Rename one of the two.`,
      );
    }
    this.checkWidth(index + 1);
    if (name.length > maxLabelLength)
      throw new TableError(
        'label_too_long',
        `The column name ${quoted(name)} is longer than ${maxLabelLength} characters.`,
      );
    const words = this.options.missing ?? (this.conventions.hasNull ? [] : MISSING_WORDS);
    const missing = new Set([...words, ...(this.ownMissing.get(name) ?? [])].filter((word) => word !== ''));
    const room = (): typeof MAX_SEGMENT => ({
      rows: Math.min(MAX_SEGMENT.rows, Math.ceil(MAX_PENDING.cells / this.columns.size)),
      labelBytes: Math.min(MAX_SEGMENT.labelBytes, MAX_PENDING.labelBytes / this.columns.size),
    });
    const rules = { missing, maxLabelLength, room, hasStrayBytes: this.conventions.hasStrayBytes };
    const column = new ColumnWriter(name, rules, (segment) => this.sink(index, segment));
    this.columns.set(name, column);
    if (cleanCell(header) === '') this.unnamed.add(column);
    return column;
  }

  /** A column of R's row names or pandas' index, which is left out if it only numbers the rows. */
  addRowNames(header: string): ColumnWriter {
    const column = this.addColumn(header, 'as a column and for the row names');
    this.rowNames.add(column);
    return column;
  }

  /** Ends the table. Returns the words like "None" that stand alone among numbers, for which it must be read again. */
  close(): OwnMissing {
    for (const writer of this.columns.values()) writer.flush();
    if (this.options.missing) return new Map();
    const earlier = this.earlierColumns();
    const found = [...this.columns.values()].filter((writer) => {
      const { words, hasNumbers } = writer.profiler;
      const isNumeric = earlier.has(writer) ? earlier.get(writer)?.type === 'number' : hasNumbers;
      return isNumeric && words.length > 0 && words.every((word) => MISSING_AMONG_NUMBERS.has(word));
    });
    return new Map(found.map(({ name, profiler }) => [name, profiler.words]));
  }

  /** Describes a closed table. */
  describe(): TableProfile {
    const rows = [...this.columns.values()][0]?.rows ?? 0;
    if (rows === 0)
      throw new TableError(
        'no_usable_rows',
        'The table has no rows of data. It needs column names and at least one row.',
      );
    this.addAbsentColumns(rows);

    const writers = [...this.columns.values()];
    const marks = new Set(writers.flatMap(({ profiler }) => profiler.numbers.provenMark ?? []));
    const proven = marks.size === 1 ? ([...marks][0] ?? null) : null;
    const earlier = this.earlierColumns();
    const all = writers.map((writer, index) => {
      const { name = writer.name, decimal } = earlier.get(writer) ?? {};
      const evidence: MarkEvidence = {
        given: this.options.decimal,
        proven: proven ?? (decimal ? ',' : null),
        point: this.conventions.point,
        hasTypedThousandths: this.numbers.hasThousandths,
      };
      const profile = {
        name,
        index,
        ...writer.profiler.finish(evidence),
        ...(writer.fault && { fault: writer.fault }),
      };
      return { profile, writer, isUnnamed: this.unnamed.has(writer) };
    });
    const kept = all.filter(({ profile, writer, isUnnamed }) => {
      if (earlier.has(writer)) return true;
      const isIndex = this.rowNames.has(writer) || INDEX_NAME.test(writer.name) || (isUnnamed && profile.index === 0);
      if (earlier.size > 0 && (isIndex || writer.fault)) return false;
      return this.rowNames.has(writer) ? profile.type === 'text' : !isUnnamed || profile.missing < rows;
    });
    const finished = kept.map(({ profile, ...rest }) => ({ ...profile, ...rest }));
    return {
      rows,
      columns: kept.map(({ profile }) => profile),
      warnings: [...this.warnings, ...columnWarnings(finished, this.options, this.conventions.point === 'certain')],
    };
  }

  /** Added rows need not have a column that no model can use. */
  private addAbsentColumns(rows: number): void {
    const present = new Set(this.earlierColumns().values());
    for (const column of this.options.earlier ?? []) {
      if (column.unreadable === undefined || present.has(column)) continue;
      const writer = this.addColumn(column.name, 'among the columns');
      writer.padTo(rows);
      writer.flush();
    }
  }

  /** The column of the earlier rows that each column continues. */
  private earlierColumns(): Map<ColumnWriter, EarlierColumn> {
    const { earlier = [] } = this.options;
    const unclaimed = [...this.columns.keys()].filter((name) => !earlier.some((column) => column.name === name));
    const pairs = new Map<ColumnWriter, EarlierColumn>();
    for (const column of earlier) {
      const writer = this.columns.get(column.name) ?? this.columns.get(matchColumn(column.name, unclaimed) ?? '');
      if (writer && !pairs.has(writer)) pairs.set(writer, column);
    }
    return pairs;
  }
}
