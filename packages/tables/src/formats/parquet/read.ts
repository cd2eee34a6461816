// Reads a Parquet file in runs of row groups. In a large one, threads take some columns of a run each.
import type { ColumnWriter, WrittenCells } from '../../columns/column-writer.js';
import { NumberCells } from '../../columns/number-cells.js';
import {
  canAppend,
  countPieces,
  forPiece,
  PieceWriters,
  type Cuttable,
  type PieceColumn,
} from '../../columns/pieces.js';
import type { TableWriter } from '../../columns/table-writer.js';
import { tooLarge } from '../../errors.js';
import type { ReadOptions } from '../../options.js';
import { BYTES_PER_VALUE } from '../typed/cells.js';
import { ParquetFile, type Run } from './file.js';

export interface GroupsOrder extends Run {
  format: 'parquet';
  path: string;
  decimal: ReadOptions['decimal'];
  /** Its run's share of the file's limit. */
  maxBytes: number;
  columns: (PieceColumn & { index: number })[];
}

export interface GroupsPiece {
  columns: WrittenCells[];
  unpackedBytes: number;
  hasThousandths: boolean;
}

/** Columns differ in cost, so each thread gets several pieces. */
const PIECES_PER_THREAD = 4;
/** Every piece reads the list of all row groups again, which must cost little beside its cells. */
const CELLS_PER_METADATA_BYTE = 4;

function declaredBytes({ metadata, columns }: ParquetFile): number {
  return metadata.row_groups
    .map((group) => Math.max(Number(group.total_byte_size), BYTES_PER_VALUE * Number(group.num_rows) * columns.length))
    .reduce((total, bytes) => total + bytes, 0);
}

/** Each but the last has at least so many rows. */
function runsOf({ rowStarts }: ParquetFile, rows: number): Run[] {
  const runs: Run[] = [];
  for (let first = 0, end = 1; end < rowStarts.length; end++) {
    if ((rowStarts[end] as number) - (rowStarts[first] as number) < rows && end + 1 < rowStarts.length) continue;
    runs.push({ first, end });
    first = end;
  }
  return runs;
}

/** By run. None if the file is not worth cutting. */
function ordersFor(
  { path, threads }: Cuttable<GroupsOrder, GroupsPiece>,
  file: ParquetFile,
  writers: readonly ColumnWriter[],
  { decimal, maxBytes }: Pick<GroupsOrder, 'decimal' | 'maxBytes'>,
): GroupsOrder[][] {
  const columns = writers.map((writer, index) => ({ ...forPiece(writer), index }));
  const segments = file.rows / (columns[0]?.room.rows ?? Infinity);
  const count = countPieces(segments, threads);
  if (threads === 1 || count <= 1) return [];
  const runs = runsOf(file, file.rows / count);
  const shares = Math.min(columns.length, Math.ceil((PIECES_PER_THREAD * threads) / runs.length));
  if (runs.length * shares * file.metadata.metadata_length * CELLS_PER_METADATA_BYTE > file.rows * columns.length)
    return [];
  return runs.map((run) =>
    Array.from({ length: shares }, (_, share) => ({
      ...run,
      format: 'parquet',
      path,
      decimal,
      maxBytes: maxBytes / runs.length,
      columns: columns.filter(({ index }) => index % shares === share),
    })),
  );
}

/** Leaves the segments beside the file. Null on any fault, which the file's own reader then meets in its turn. */
export async function readGroups(order: GroupsOrder): Promise<GroupsPiece | null> {
  const { path, first, columns } = order;
  const numbers = new NumberCells(order.decimal);
  const piece = new PieceWriters(`${path}.${first}.${columns[0]?.index}`, columns);
  try {
    const file = await ParquetFile.open(path, numbers, order.maxBytes);
    await file.read(order, new Map(columns.map(({ index }, own) => [index, piece.writers[own] as ColumnWriter])));
    return { columns: piece.finish(), unpackedBytes: file.unpackedBytes, hasThousandths: numbers.hasThousandths };
  } catch {
    return null;
  }
}

export async function readParquet(
  source: Cuttable<GroupsOrder, GroupsPiece>,
  table: TableWriter,
  maxBytes: number,
): Promise<void> {
  const { numbers } = table;
  const file = await ParquetFile.open(source.path, numbers, maxBytes);
  const whole = { first: 0, end: file.metadata.row_groups.length };
  if (declaredBytes(file) > maxBytes) throw tooLarge(maxBytes);
  const writers = file.columns.map(({ name }) => table.addColumn(name, 'in the schema'));
  const all = new Map(writers.entries());
  const runs = ordersFor(source, file, writers, { decimal: numbers.decimal, maxBytes });
  if (runs.length === 0) return file.read(whole, all);

  // These faults lie in the first row. Known now, they do not keep any piece from being used.
  file.columns.forEach(
    ({ spelling }, index) => 'holds' in spelling && writers[index]?.spoil(spelling.holds, spelling.code),
  );
  const pieces = [...source.piecesFor(runs.flat())];
  for (const orders of runs) {
    const own = pieces.splice(0, orders.length);
    const usable = orders.flatMap(({ columns }, share) => {
      const [piece, targets] = [own[share], columns.map(({ index }) => writers[index] as ColumnWriter)];
      return piece && canAppend(piece.columns, targets) ? { piece, targets } : [];
    });
    if (usable.length < orders.length) await file.read(orders[0] as Run, all);
    else {
      for (const { piece, targets } of usable) {
        file.countUnpacked(piece.unpackedBytes);
        numbers.hasThousandths ||= piece.hasThousandths;
        piece.columns.forEach((cells, index) => targets[index]?.append(cells));
      }
    }
  }
}
