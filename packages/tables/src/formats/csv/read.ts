// Reads delimited text, a piece at a time.
import Papa from 'papaparse';
import type { StartTable, TableWriter } from '../../columns/table-writer.js';
import { TableError } from '../../errors.js';
import { headOf, type OpenText } from '../../files/text.js';
import type { ReadOptions } from '../../options.js';
import { Grid } from '../grid/grid.js';
import { declaredDelimiter, detectDelimiter, joinsTimes, SPACES, withDoubledQuotes, withTabs } from './dialect.js';
import { pushPlainLines } from './plain-lines.js';

/** How a quote inside a cell is written. */
type Quoting = 'doubled' | 'backslash' | 'bare';

const HEAD_CHARACTERS = 2 ** 17;
const MAX_ROW_CHARACTERS = 2 ** 23;
/** This much of the end of the file stays off the fast path, since it may be a footer. */
const TAIL_CHARACTERS = 4096;
/** Files with these delimiters are often written with no quoting at all. */
const UNQUOTED_DELIMITERS = ['\t', '::', '|', '\x01'];

class QuoteError extends TableError {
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

async function includes(text: AsyncIterable<string>, pair: string): Promise<boolean> {
  let last = '';
  for await (const piece of text) {
    if ((last + piece).includes(pair)) return true;
    last = piece.slice(-1);
  }
  return false;
}

async function* skipLines(text: AsyncIterable<string>, count: number): AsyncGenerator<string> {
  let left = count;
  for await (const piece of text) {
    let start = 0;
    for (let end; left > 0 && (end = piece.indexOf('\n', start)) >= 0; left--) start = end + 1;
    if (left === 0) yield piece.slice(start);
  }
}

async function* rewriteLines(text: AsyncIterable<string>, rewrite: (lines: string) => string): AsyncGenerator<string> {
  let unfinished = '';
  for await (const piece of text) {
    const end = unfinished.length > MAX_ROW_CHARACTERS ? piece.length : piece.lastIndexOf('\n') + 1;
    if (end > 0) yield rewrite(unfinished + piece.slice(0, end));
    unfinished = (end > 0 ? '' : unfinished) + piece.slice(end);
  }
  yield rewrite(unfinished);
}

async function parse(
  text: AsyncIterable<string>,
  grid: Grid,
  { delimiter, hasQuoting, mayBeBare }: { delimiter: string; hasQuoting: boolean; mayBeBare: boolean },
  firstLine: number,
): Promise<void> {
  // In its fast mode the parser takes no notice of quotes.
  const parser = new Papa.Parser({ delimiter, newline: '\n', fastMode: hasQuoting ? undefined : true });
  let line = firstLine;
  let pending = '';
  /** Says whether it took all that it may. */
  const takePlainLines = (): boolean => {
    const limit = pending.length - TAIL_CHARACTERS;
    let isDone = false;
    if (limit <= 0 || (!hasQuoting && pending.includes('"'))) return false;
    grid.addFast((columns, firstName) => {
      const { lines, rest } = pushPlainLines(pending, limit, delimiter, columns, firstName);
      isDone = lines > 0 && rest > pending.lastIndexOf('\n', limit);
      line += lines;
      pending = pending.slice(rest);
      return lines;
    });
    return isDone;
  };
  const parsePending = (isLast: boolean): void => {
    const { data, errors, meta } = parser.parse(pending, 0, !isLast) as Papa.ParseResult<string[]>;
    const hasQuotes = hasQuoting && pending.includes('"');
    const firstFaulty = errors[0]?.row;
    for (let row = 0; row < data.length; row++) {
      if (row === firstFaulty) throw new QuoteError(line);
      const cells = data[row] as string[];
      const breaks = hasQuotes ? countIn(cells, '\n') : 0;
      // A quote that opens one row's text and a quote that ends another's would swallow the rows between.
      if (mayBeBare && breaks > 0 && countIn(cells, delimiter) === breaks * Math.max(1, cells.length - 1))
        throw new QuoteError(line);
      grid.add(cells, line);
      line += 1 + breaks;
    }
    pending = pending.slice(meta.cursor);
    if (pending.length <= MAX_ROW_CHARACTERS) return;
    throw hasQuotes
      ? new QuoteError(line)
      : new TableError('malformed_file', `Line ${line} is longer than ${MAX_ROW_CHARACTERS} characters.`);
  };

  for await (const piece of text) {
    // Joined, it is one flat string. `+` would leave every look at a character to go through a pair.
    pending = [pending, piece].join('');
    if (!takePlainLines()) parsePending(false);
  }
  parsePending(true);
  grid.finish();
}

export async function readCsv(open: OpenText, start: StartTable, options: ReadOptions): Promise<TableWriter> {
  const declared = declaredDelimiter(await headOf(open(), 100));
  const skip = options.skip ?? Number(declared !== undefined);
  const head = await headOf(skipLines(open(), skip), HEAD_CHARACTERS);
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(head, options.columns?.length);
  const isSpaced = delimiter === SPACES;
  // Among commas, a cell too many is more likely a decimal comma than a row name, unless R has quoted that.
  const minRowsForRowNames = /^".*\n"/.test(head) ? 1 : delimiter === ',' ? Infinity : 3;
  const keepsTimes = isSpaced && joinsTimes(head, options.columns?.length);
  const mayBeBare = UNQUOTED_DELIMITERS.includes(delimiter) && !/^\s*"/.test(head);

  async function readWith(quoting: Quoting): Promise<TableWriter> {
    // Semicolons come from the locales that write a decimal comma.
    const table = start({ hasNull: false, point: delimiter === ';' ? 'unlikely' : 'likely' });
    let text: AsyncIterable<string> = skipLines(open(), skip);
    if (quoting === 'backslash') text = rewriteLines(text, withDoubledQuotes);
    if (isSpaced) text = rewriteLines(text, (lines) => withTabs(lines, keepsTimes));
    const grid = new Grid(table, options, { isSheet: false, minRowsForRowNames });
    await parse(
      text,
      grid,
      { delimiter: isSpaced ? '\t' : delimiter, hasQuoting: quoting !== 'bare', mayBeBare },
      skip + 1,
    );
    return table;
  }

  try {
    return await readWith('doubled');
  } catch (error) {
    if (!(error instanceof QuoteError || (error instanceof TableError && error.code === 'ragged_row'))) throw error;
    const others: Quoting[] = (await includes(open(), '\\"')) ? ['backslash'] : [];
    if (mayBeBare && error instanceof QuoteError) others.push('bare');
    for (const quoting of others) {
      const table = await readWith(quoting).catch((other: unknown) => {
        if (!(other instanceof TableError)) throw other;
      });
      if (quoting === 'bare')
        table?.warn('quotes_kept', "The file's quotes do not enclose cells, so they were read as part of the text.");
      if (table) return table;
    }
    throw error;
  }
}
