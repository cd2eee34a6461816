// Turns rows of cells, as a CSV file or a worksheet has them, into columns.
import type { ColumnWriter } from '../../columns/column-writer.js';
import type { TableWriter } from '../../columns/table-writer.js';
import { listed, quoted, TableError } from '../../errors.js';
import type { ReadOptions } from '../../options.js';
import { footerOf, isTotals } from './footer.js';
import { findHeading, hasRowNames } from './heading.js';
import { filled, isBlank, startsAsComment, type Line } from './line.js';
import { repeatsOf } from './repeated-header.js';

export interface GridRules {
  /** A worksheet's rows end at their last filled cell, so none is too short or too long. */
  isSheet: boolean;
  /** How many rows it takes to believe in row names. */
  minRowsForRowNames: number;
}

/**
 * Adds lines straight to the columns, and says how many. It must stop at a line that starts as the header does.
 * `firstName` is the header's first cell, not yet cleaned.
 */
export type FastPath = (columns: readonly ColumnWriter[], firstName: string | undefined) => number;

const SAMPLE_LINES = 100;
/** A file may start with this many comments, which do not count towards the sample. */
const MAX_COMMENT_LINES = 1000;
const FOOTER_LINES = 32;

export class Grid {
  private columns: ColumnWriter[] | null = null;
  private header: Line | null = null;
  private repeatsHeader: ((line: Line) => boolean) | null = null;
  /** The first lines until the header is found, and then the latest, which may prove to be a footer. */
  private held: Line[] = [];
  private sampled = 0;
  private namedWidth = 0;
  /** The number of cells in the first row, which may end in empty ones that the header lacks. */
  private rowWidth = 0;
  private blanks = 0;
  private readonly passedOver = { blanks: 0, comments: 0, headers: 0 };

  constructor(
    private readonly table: TableWriter,
    private readonly options: ReadOptions,
    private readonly rules: GridRules,
  ) {}

  add(cells: readonly string[], number: number, faults?: Line['faults']): void {
    if (cells.every(isBlank)) return this.addBlanks(1);
    this.table.checkWidth(cells.length);
    const line = { cells, number, blanksBefore: this.blanks, faults };
    this.blanks = 0;
    this.held.push(line);
    if (!this.columns) {
      if (!startsAsComment(line) || this.held.length > MAX_COMMENT_LINES) this.sampled++;
      if (this.sampled === SAMPLE_LINES) this.begin();
    } else if (this.held.length >= 2 * FOOTER_LINES) this.release(FOOTER_LINES);
  }

  addBlanks(count: number): void {
    this.blanks += count;
  }

  /** Only for lines that are well before the end of the file. Says whether any were added. */
  addFast(fastPath: FastPath): boolean {
    if (!this.columns) return false;
    this.release();
    if (fastPath(this.columns, this.header?.cells[0]) === 0) return false;
    this.passedOver.blanks += this.blanks;
    this.blanks = 0;
    return true;
  }

  /** Takes all lines so far as data, but for the last `kept`. */
  release(kept = 0): void {
    if (!this.columns) this.begin();
    for (const line of this.held.splice(0, Math.max(0, this.held.length - kept))) this.addRow(line);
  }

  finish(): void {
    this.release(FOOTER_LINES);
    const columns = this.columns ?? [];
    // The first row is never a footer.
    if (!this.rowWidth) this.release(Math.max(0, this.held.length - 1));
    const footer = footerOf(this.held, Math.max(this.namedWidth, 1));
    this.release(footer.length);
    const [notes, totals]: [string[], string[]] = [[], []];
    for (const { line, isNote } of footer) {
      const described = `line ${line.number} (${quoted(filled(line).join(' '))})`;
      if (isNote) notes.push(described);
      else if (isTotals(line, columns)) totals.push(described);
      else this.addRow(line);
    }

    const { blanks, comments, headers } = this.passedOver;
    const warn = (code: string, count: number, message: string): void => void (count && this.table.warn(code, message));
    warn('empty_rows', blanks, `Empty rows were passed over: ${blanks}. Row numbers in messages do not count them.`);
    warn('comments_skipped', comments, `Comment lines among the rows were passed over: ${comments}.`);
    warn('header_repeated', headers, `Lines that repeat the header were passed over: ${headers}.`);
    warn('totals_skipped', totals.length, `Totals below the table were left out: ${listed(totals)}.`);
    warn('footer_skipped', notes.length, `A footer or comment below the table was left out: ${listed(notes)}.`);
  }

  private begin(): void {
    const width = this.rules.isSheet ? Math.max(...this.held.map(({ cells }) => cells.length)) : 0;
    const heading = findHeading(
      this.held.map((line) => padded(line, width)),
      this.table,
      this.options,
    );
    this.held = heading?.rows ?? [];
    if (!heading) return;
    const { names, header, rows } = heading;
    if (rows[0] && !header) rows[0] = { ...rows[0], blanksBefore: 0 };
    const where =
      header && names === header.cells ? `in the header on line ${header.number}` : 'in the "columns" option';
    const rowNames = hasRowNames(heading, this.rules.minRowsForRowNames) ? [this.table.addRowNames('')] : [];
    if (rowNames.length) {
      this.table.warn(
        'row_names',
        'Each row has one cell more than the header, so its first was taken as a row name, as R writes them. If the header lacks a name instead, add it.',
      );
    }
    this.columns = [...rowNames, ...names.map((name) => this.table.addColumn(name, where))];
    this.namedWidth = rowNames.length + names.findLastIndex((name) => !isBlank(name)) + 1;
    this.header = header;
    this.repeatsHeader = header && repeatsOf(header);
  }

  private addRow(line: Line): void {
    const [columns, { cells }] = [this.columns ?? [], line];
    if (this.repeatsHeader?.(line)) return void this.passedOver.headers++;
    const isPadded = cells.length >= this.namedWidth && cells.length === (this.rowWidth || cells.length);
    const fits =
      cells.length === columns.length || this.rules.isSheet || (isPadded && cells.slice(columns.length).every(isBlank));
    const isLoneComment = cells[0]?.startsWith('# ') && columns.length > 1 && filled(line).length === 1;
    if (isLoneComment || (!fits && startsAsComment(line))) return void this.passedOver.comments++;
    if (!fits) {
      const expected = this.header ? `the header on line ${this.header.number}` : 'the first row';
      throw new TableError(
        'ragged_row',
        `Line ${line.number} has ${cells.length} cells, but ${expected} has ${columns.length}. Put quotes around cells that hold the delimiter, or set the "delimiter" or "skip" option.`,
      );
    }
    while (this.rules.isSheet && columns.length < cells.length) {
      const column = this.table.addColumn('', 'in the sheet');
      column.padTo(columns[0]?.rows ?? 0);
      columns.push(column);
    }
    this.rowWidth ||= cells.length;
    this.passedOver.blanks += line.blanksBefore;
    line.faults?.forEach((holds, index) => columns[index]?.spoil(holds));
    for (let index = 0; index < columns.length; index++) (columns[index] as ColumnWriter).push(cells[index] ?? '');
  }
}

function padded(line: Line, width: number): Line {
  const lacking = width - line.cells.length;
  return lacking > 0 ? { ...line, cells: [...line.cells, ...Array<string>(lacking).fill('')] } : line;
}
