// Turns delimited text into rows, as it comes.
import Papa from 'papaparse';
import { TableError } from '../../errors.js';
import type { Grid } from '../grid/grid.js';
import { pushPlainLines } from './plain-lines.js';

export interface Syntax {
  delimiter: string;
  hasQuoting: boolean;
  /** The quotes may prove to be plain text. */
  mayBeBare: boolean;
}

export type Rows = Pick<Grid, 'add' | 'addFast'>;

export const MAX_ROW_CHARACTERS = 2 ** 23;
/** This much of the end of the file stays off the fast path, since it may be a footer. */
const TAIL_CHARACTERS = 4096;
/** The fast path needs the header to be settled, for which this much is mostly enough. */
const OPENING_CHARACTERS = 8192;

export class QuoteError extends TableError {
  constructor(line: number) {
    super(
      'malformed_file',
      `A quoted cell that starts on line ${line} is not closed properly. Inside a quoted cell, write a quote as two quotes.`,
    );
  }
}

function countIn(cells: readonly string[], mark: string): number {
  let count = 0;
  for (const cell of cells) if (cell.includes(mark)) count += cell.split(mark).length - 1;
  return count;
}

export class RowParser {
  private readonly parser: Papa.Parser;
  private pending = '';
  private hasBegun = false;

  /** `line` is the number of the next line. */
  constructor(
    private readonly rows: Rows,
    readonly syntax: Syntax,
    public line: number,
  ) {
    const { delimiter, hasQuoting } = syntax;
    // In its fast mode the parser takes no notice of quotes.
    this.parser = new Papa.Parser({ delimiter, newline: '\n', fastMode: hasQuoting ? undefined : true });
  }

  async read(text: AsyncIterable<string>): Promise<void> {
    for await (const chunk of text) {
      const start = this.hasBegun ? 0 : OPENING_CHARACTERS;
      if (start) this.take(chunk.slice(0, start));
      if (chunk.length > start) this.take(chunk.slice(start));
      this.hasBegun = true;
    }
  }

  /** Passes on every whole row. Says whether the text so far ends with one, and so not inside a quoted cell. */
  catchUp(): boolean {
    if (this.pending !== '') this.parsePending(false);
    return this.pending === '';
  }

  end(): void {
    this.parsePending(true);
  }

  private take(text: string): void {
    // Joined, it is one flat string. `+` would leave every look at a character to go through a pair.
    this.pending = [this.pending, text].join('');
    if (!this.takePlainLines()) this.parsePending(false);
  }

  /** Says whether it took all that it may. */
  private takePlainLines(): boolean {
    const { pending, syntax } = this;
    const limit = pending.length - TAIL_CHARACTERS;
    let isDone = false;
    if (limit <= 0 || (!syntax.hasQuoting && pending.includes('"'))) return false;
    this.rows.addFast((columns, firstName) => {
      const { lines, rest } = pushPlainLines(pending, limit, syntax.delimiter, columns, firstName);
      isDone = lines > 0 && rest > pending.lastIndexOf('\n', limit);
      this.line += lines;
      this.pending = pending.slice(rest);
      return lines;
    });
    return isDone;
  }

  private parsePending(isLast: boolean): void {
    const { delimiter, hasQuoting, mayBeBare } = this.syntax;
    const { data, errors, meta } = this.parser.parse(this.pending, 0, !isLast) as Papa.ParseResult<string[]>;
    const hasQuotes = hasQuoting && this.pending.includes('"');
    const firstFaulty = errors[0]?.row;
    for (let row = 0; row < data.length; row++) {
      if (row === firstFaulty) throw new QuoteError(this.line);
      const cells = data[row] as string[];
      const breaks = hasQuotes ? countIn(cells, '\n') : 0;
      // A quote that opens one row's text and a quote that ends another's would swallow the rows between.
      if (mayBeBare && breaks > 0 && countIn(cells, delimiter) === breaks * Math.max(1, cells.length - 1))
        throw new QuoteError(this.line);
      this.rows.add(cells, this.line);
      this.line += 1 + breaks;
    }
    this.pending = this.pending.slice(meta.cursor);
    if (this.pending.length <= MAX_ROW_CHARACTERS) return;
    throw hasQuotes
      ? new QuoteError(this.line)
      : new TableError('malformed_file', `Line ${this.line} is longer than ${MAX_ROW_CHARACTERS} characters.`);
  }
}
