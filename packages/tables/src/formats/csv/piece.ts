// Reads a run of lines from the middle of a large file, on any thread, taking it to start with a row. The file's own
// reader finds out whether it did, and reads again whatever needs a decision or a row's number.
import { cleanCell, type ColumnWriter, type WrittenCells } from '../../columns/column-writer.js';
import { PieceWriters, type PieceColumn } from '../../columns/pieces.js';
import { TableError } from '../../errors.js';
import { decodeUtf8, NotUtf8Error, readBytes, type ByteRange } from '../../files/text.js';
import { isBlank, startsAsComment } from '../grid/line.js';
import { RowParser, type Rows, type Syntax } from './row-parser.js';

export interface LinesOrder extends ByteRange {
  format: 'csv';
  path: string;
  syntax: Syntax;
  /** The header's first cell. */
  firstName: string | undefined;
  columns: PieceColumn[];
}

export interface LinesPiece {
  lines: number;
  columns: WrittenCells[];
}

class IrregularRow extends Error {}

/** Takes only rows that are data wherever they stand. */
function regularRows(columns: readonly ColumnWriter[], firstName: string | undefined): Rows {
  const cleanName = firstName && cleanCell(firstName);
  return {
    addFast: (fastPath) => fastPath(columns, firstName) > 0,
    add(cells) {
      const mayBeHeader = cleanCell(cells[0] ?? '') === cleanName;
      if (cells.length !== columns.length || mayBeHeader || cells.every(isBlank) || startsAsComment({ cells }))
        throw new IrregularRow();
      columns.forEach((column, index) => column.push(cells[index] ?? ''));
    },
  };
}

/** Leaves the segments beside the file. Null if the piece cannot be read by itself. */
export async function readLines(order: LinesOrder): Promise<LinesPiece | null> {
  const { path, start, syntax, firstName } = order;
  const piece = new PieceWriters(`${path}.${start}`, order.columns);
  const parser = new RowParser(regularRows(piece.writers, firstName), syntax, 0);
  try {
    await parser.read(decodeUtf8(readBytes(path, order)));
    if (!parser.catchUp()) return null;
  } catch (error) {
    if (error instanceof IrregularRow || error instanceof NotUtf8Error || error instanceof TableError) return null;
    throw error;
  }
  return { lines: parser.line, columns: piece.finish() };
}
