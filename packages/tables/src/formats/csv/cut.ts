// Cuts a large file at line ends, and joins its pieces in order. Its cells are the same wherever the cuts fall.
import { statSync } from 'node:fs';
import type { ColumnWriter } from '../../columns/column-writer.js';
import { decodeText, decodeUtf8, headOf, lineEndAfter, readBytes, type ByteRange } from '../../files/text.js';
import type { Grid } from '../grid/grid.js';
import type { Piece, PieceOrder } from './piece.js';
import type { RowParser } from './row-parser.js';

/** A file in UTF-8, and whatever has `readPiece` run on its pieces. Any that it leaves out are read in turn. */
export interface Cuttable {
  path: string;
  threads: number;
  piecesFor(orders: PieceOrder[]): readonly (Piece | null)[];
}

/** The start settles the header, and the end may hold a footer, so no piece has either. */
const HEAD_BYTES = 2 ** 18;
const TAIL_BYTES = 2 ** 17;
const LEAST_CUT_BYTES = 2 ** 21;
/** A smaller piece would be mostly labels that the others have too. */
const LEAST_PIECE_SHARE = 1 / 4;

/** Pieces of up to a segment each, as many for each thread. None if one would do. */
function cutsOf({ path, threads }: Cuttable, { start, end }: ByteRange, segments: number): number[] {
  const count = Math.min(threads * Math.ceil(segments / threads), Math.floor(segments / LEAST_PIECE_SHARE));
  if (count <= 1) return [];
  const cuts = Array.from({ length: count }, (_, index) =>
    lineEndAfter(path, start + Math.floor(((end - start) * (index + 1)) / count)),
  );
  return [...new Set(cuts)].filter((cut) => cut !== null);
}

function ordersFor(
  file: Cuttable,
  middle: ByteRange,
  { syntax }: RowParser,
  columns: readonly ColumnWriter[],
  firstName: string | undefined,
): PieceOrder[] {
  const described = columns.map(({ rules: { room, ...rules } }) => ({ rules, room: room() }));
  const rows = ((columns[0]?.rows ?? 0) * middle.end) / middle.start;
  return cutsOf(file, middle, rows / (described[0]?.room.rows ?? Infinity)).map((end, index, cuts) => {
    return { path: file.path, start: cuts[index - 1] ?? middle.start, end, syntax, firstName, columns: described };
  });
}

/** Says whether it could. A column's first fault must be met in turn, since its message has the row. */
function adopt(grid: Grid, parser: RowParser, { lines, columns: written }: Piece): boolean {
  if (!parser.catchUp()) return false;
  return grid.addFast((columns) => {
    if (written.some(({ isSpoilt }, index) => isSpoilt && !columns[index]?.fault)) return 0;
    written.forEach((cells, index) => columns[index]?.append(cells));
    parser.line += lines;
    return lines;
  });
}

/** Where the head of a file ends, if the file is large enough to be cut and the head has all the lines to skip. */
export async function headEnd(file: Cuttable, skip: number): Promise<number | null> {
  const end = statSync(file.path).size < LEAST_CUT_BYTES ? null : lineEndAfter(file.path, HEAD_BYTES);
  if (end === null || skip === 0) return end;
  return (await headOf(readHead(file, end), end)).split('\n', skip + 1).length > skip ? end : null;
}

export function readHead({ path }: Cuttable, end: number): AsyncIterable<string> {
  return decodeText(readBytes(path, { start: 0, end }), 'utf-8');
}

/** Gives `parser` all that follows the head, which it has read. */
export async function readAfterHead(file: Cuttable, start: number, parser: RowParser, grid: Grid): Promise<void> {
  const { path } = file;
  let orders: PieceOrder[] = [];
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
