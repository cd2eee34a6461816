// Finds the header and the data in rows of cells, as a CSV file or a worksheet has them.
import type { ColumnWriter } from '../columns/column-writer.js';
import { parseNumber } from '../columns/numbers.js';
import type { TableWriter } from '../columns/table-writer.js';
import { quoted, TableError } from '../errors.js';
import { pushPlainLines } from './plain-lines.js';

interface Line {
  cells: readonly string[];
  number: number;
}

const MAX_TITLE_LINES = 10;

function isBlank(cell: string): boolean {
  return cell.trim() === '';
}

function filled({ cells }: Line): string[] {
  return cells.filter((cell) => !isBlank(cell));
}

export class Grid {
  private columns: ColumnWriter[] | null = null;
  /** Lines of one cell above anything else: a title, or the start of a table of one column. */
  private undecided: Line[] = [];
  private headerLine = 0;
  private namedWidth = 0;
  /** The number of cells in the first row, which may end in empty ones that the header lacks. */
  private rowWidth = 0;
  private blankLines = 0;
  private blankLinesWithin = 0;

  /** With `findsTitle`, lines of one cell above the header are passed over. */
  constructor(
    private readonly table: TableWriter,
    private readonly findsTitle: boolean,
  ) {}

  add(cells: readonly string[], line: number): void {
    if (cells.every(isBlank)) this.blankLines += Number(this.columns !== null);
    else if (this.columns) this.addRow(this.columns, cells, line);
    else this.seekHeader({ cells, number: line });
  }

  /** Takes the plain lines at the start of delimited text, once the first row is in. */
  addPlainLines(text: string, delimiter: string): { lines: number; rest: number } {
    if (!this.columns || !this.rowWidth) return { lines: 0, rest: 0 };
    const added = pushPlainLines(text, delimiter, this.columns);
    if (added.lines) this.blankLinesWithin = this.blankLines;
    return added;
  }

  finish(): void {
    this.takeFirstAsHeader();
    if (this.blankLinesWithin) {
      this.table.warnings.push({
        code: 'empty_rows',
        message: `Empty rows were passed over: ${this.blankLinesWithin}. Row numbers in messages do not count them.`,
      });
    }
  }

  private seekHeader(line: Line): void {
    const [title] = this.undecided;
    const words = filled(line);
    this.undecided.push(line);
    if (this.findsTitle && words.length === 1 && this.undecided.length <= MAX_TITLE_LINES) return;
    if (title && words.length > 1 && words.every((word) => Number.isNaN(parseNumber(word.trim(), '.')))) {
      this.table.warnings.push({
        code: 'title_skipped',
        message: `The header was taken from line ${line.number}, below the title ${quoted(filled(title).join())}. If that is wrong, set the "skip" option.`,
      });
      this.undecided = [line];
    }
    this.takeFirstAsHeader();
  }

  private takeFirstAsHeader(): void {
    const [header, ...rows] = this.undecided.splice(0);
    if (!header) return;
    this.headerLine = header.number;
    this.namedWidth = header.cells.findLastIndex((cell) => !isBlank(cell)) + 1;
    const columns = (this.columns = header.cells.map((cell) =>
      this.table.addColumn(cell, `in the header on line ${header.number}`),
    ));
    if (filled(header).every((word) => !Number.isNaN(parseNumber(word.trim(), '.')))) {
      this.table.warnings.push({
        code: 'numeric_header',
        message: `Line ${header.number} holds only numbers, but was read as the column names. If it is data, add a header above it.`,
      });
    }
    for (const { cells, number } of rows) this.addRow(columns, cells, number);
  }

  private addRow(columns: readonly ColumnWriter[], cells: readonly string[], line: number): void {
    this.rowWidth ||= cells.length;
    if (cells.length !== columns.length) {
      const isPadded =
        cells.length === this.rowWidth && cells.length >= this.namedWidth && cells.slice(columns.length).every(isBlank);
      if (!isPadded) {
        throw new TableError(
          'ragged_row',
          `Line ${line} has ${cells.length} cells, but the header on line ${this.headerLine} has ${columns.length}. Put quotes around cells that hold the delimiter, or set the "delimiter" or "skip" option.`,
        );
      }
    }
    this.blankLinesWithin = this.blankLines;
    for (let index = 0; index < columns.length; index++) (columns[index] as ColumnWriter).push(cells[index] ?? '');
  }
}
