// Cuts a large file at line ends, and joins its pieces in order.
import { statSync } from 'node:fs';
import type { ColumnWriter } from '../../columns/column-writer.js';
import { canAppend, countPieces, forPiece, type Cuttable } from '../../columns/pieces.js';
import { decodeText, decodeUtf8, headOf, lineEndAfter, readBytes, type ByteRange } from '../../files/text.js';
import type { Grid } from '../grid/grid.js';
import type { LinesOrder, LinesPiece } from './piece.js';
import type { RowParser } from './row-parser.js';

/** It is in UTF-8. */
export type CuttableText = Cuttable<LinesOrder, LinesPiece>;

/** The start settles the header, and the end may hold a footer, so no piece has either. */
const HEAD_BYTES = 2 ** 18;
const TAIL_BYTES = 2 ** 17;
const LEAST_CUT_BYTES = 2 ** 21;

/** None if one piece would do. */
function cutsOf({ path, threads }: CuttableText, { start, end }: ByteRange, segments: number): number[] {
  const count = countPieces(segments, threads);
  if (count <= 1) return [];
  const cuts = Array.from({ length: count }, (_, index) =>
    lineEndAfter(path, start + Math.floor(((end - start) * (index + 1)) / count)),
  );
  return [...new Set(cuts)].filter((cut) => cut !== null);
}

function ordersFor(
  file: CuttableText,
  middle: ByteRange,
  { syntax }: RowParser,
  columns: readonly ColumnWriter[],
  firstName: string | undefined,
): LinesOrder[] {
  const described = columns.map(forPiece);
  const rows = ((columns[0]?.rows ?? 0) * middle.end) / middle.start;
  return cutsOf(file, middle, rows / (described[0]?.room.rows ?? Infinity)).map((end, index, cuts) => {
    const start = cuts[index - 1] ?? middle.start;
    return { format: 'csv', path: file.path, start, end, syntax, firstName, columns: described };
  });
}

/** Says whether it could. */
function adopt(grid: Grid, parser: RowParser, { lines, columns: written }: LinesPiece): boolean {
  if (!parser.catchUp()) return false;
  return grid.addFast((columns) => {
    if (!canAppend(written, columns)) return 0;
    written.forEach((cells, index) => columns[index]?.append(cells));
    parser.line += lines;
    return lines;
  });
}

/** Where the head of a file ends, if the file is large enough to be cut and the head has all the lines to skip. */
export async function headEnd(file: CuttableText, skip: number): Promise<number | null> {
  const end = statSync(file.path).size < LEAST_CUT_BYTES ? null : lineEndAfter(file.path, HEAD_BYTES);
  if (end === null || skip === 0) return end;
  return (await headOf(readHead(file, end), end)).split('\n', skip + 1).length > skip ? end : null;
}

export function readHead({ path }: CuttableText, end: number): AsyncIterable<string> {
  return decodeText(readBytes(path, { start: 0, end }), 'utf-8');
}

/** Gives `parser` all that follows the head, which it has read. */
export async function readAfterHead(file: CuttableText, start: number, parser: RowParser, grid: Grid): Promise<void> {
  const { path } = file;
  let orders: LinesOrder[] = [];
  parser.catchUp();
  grid.addFast((columns, firstName) => {
    orders = ordersFor(file, { start, end: statSync(path).size - TAIL_BYTES }, parser, columns, firstName);
    return 0;
  });
  const pieces = orders.length ? file.piecesFor(orders) : [];
  for (const [index, order] of orders.entries()) {
    const piece = pieces[index];
    if (!piece || !adopt(grid, parser, piece)) await parser.read(decodeUtf8(readBytes(path, order)));
  }
  await parser.read(decodeUtf8(readBytes(path, { start: orders.at(-1)?.end ?? start, end: Infinity })));
}
