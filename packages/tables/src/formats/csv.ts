// Reads delimited text, a piece at a time.
import Papa from 'papaparse';
import type { TableWriter } from '../columns/table-writer.js';
import { TableError } from '../errors.js';
import type { ReadOptions } from '../options.js';
import { declaredDelimiter, detectDelimiter } from './csv-dialect.js';
import { Grid } from './grid.js';

const MAX_ROW_CHARACTERS = 2 ** 23;

function quoteError(line: number): TableError {
  return new TableError(
    'malformed_file',
    `A quoted cell that starts on line ${line} is not closed properly. Inside a quoted cell, write a quote as two quotes.`,
  );
}

function lineBreaksIn(cells: readonly string[]): number {
  let breaks = 0;
  for (const cell of cells) if (cell.includes('\n')) breaks += cell.split('\n').length - 1;
  return breaks;
}

async function* skipLines(text: AsyncIterable<string>, count: number): AsyncGenerator<string> {
  let left = count;
  for await (const piece of text) {
    let start = 0;
    for (let end; left > 0 && (end = piece.indexOf('\n', start)) >= 0; left--) start = end + 1;
    if (left === 0) yield piece.slice(start);
  }
}

export async function readCsv(
  head: string,
  text: AsyncIterable<string>,
  table: TableWriter,
  options: ReadOptions,
): Promise<void> {
  const declared = declaredDelimiter(head);
  const skip = options.skip ?? Number(declared !== undefined);
  const delimiter =
    options.delimiter ?? declared ?? detectDelimiter(skip ? head.split('\n').slice(skip).join('\n') : head);
  // Semicolons come from the locales that write a decimal comma.
  table.trustsPoint = delimiter !== ';';

  const parser = new Papa.Parser({ delimiter, newline: '\n' });
  const grid = new Grid(table, options.skip === undefined);
  let line = skip + 1;
  let pending = '';
  const parsePending = (isLast: boolean): void => {
    const { lines, rest } = grid.addPlainLines(pending, delimiter);
    line += lines;
    pending = pending.slice(rest);
    const { data, errors, meta } = parser.parse(pending, 0, !isLast) as Papa.ParseResult<string[]>;
    const hasQuotes = pending.includes('"');
    const firstFaulty = errors[0]?.row;
    for (let row = 0; row < data.length; row++) {
      if (row === firstFaulty) throw quoteError(line);
      const cells = data[row] as string[];
      grid.add(cells, line);
      line += 1 + (hasQuotes ? lineBreaksIn(cells) : 0);
    }
    pending = pending.slice(meta.cursor);
    if (pending.length <= MAX_ROW_CHARACTERS) return;
    throw hasQuotes
      ? quoteError(line)
      : new TableError('malformed_file', `Line ${line} is longer than ${MAX_ROW_CHARACTERS} characters.`);
  };

  for await (const piece of skipLines(text, skip)) {
    pending += piece;
    parsePending(false);
  }
  parsePending(true);
  grid.finish();
}
