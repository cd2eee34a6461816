// Reads delimited text, once its dialect is found.
import type { StartTable, TableWriter } from '../../columns/table-writer.js';
import { TableError } from '../../errors.js';
import { headOf, type OpenText } from '../../files/text.js';
import type { ReadOptions } from '../../options.js';
import { Grid } from '../grid/grid.js';
import { headEnd, readAfterHead, readHead, type CuttableText } from './cut.js';
import { declaredDelimiter, detectDelimiter, joinsTimes, SPACES, withDoubledQuotes, withTabs } from './dialect.js';
import { MAX_ROW_CHARACTERS, QuoteError, RowParser } from './row-parser.js';

/** How a quote inside a cell is written. */
type Quoting = 'doubled' | 'backslash' | 'bare';

const HEAD_CHARACTERS = 2 ** 17;
/** Files with these delimiters are often written with no quoting at all. */
const UNQUOTED_DELIMITERS = ['\t', '::', '|', '\x01'];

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

export async function readCsv(
  open: OpenText,
  start: StartTable,
  options: ReadOptions,
  file?: CuttableText,
): Promise<TableWriter> {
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
    const grid = new Grid(table, options, { isSheet: false, minRowsForRowNames });
    const syntax = { delimiter: isSpaced ? '\t' : delimiter, hasQuoting: quoting !== 'bare', mayBeBare };
    const parser = new RowParser(grid, syntax, skip + 1);
    const cut = file && quoting === 'doubled' && !isSpaced ? await headEnd(file, skip) : null;
    let text: AsyncIterable<string> = skipLines(file && cut ? readHead(file, cut) : open(), skip);
    if (quoting === 'backslash') text = rewriteLines(text, withDoubledQuotes);
    if (isSpaced) text = rewriteLines(text, (lines) => withTabs(lines, keepsTimes));
    await parser.read(text);
    if (file && cut) await readAfterHead(file, cut, parser, grid);
    parser.end();
    grid.finish();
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
