// Reads a file of any supported kind into column segments.
import { readFileSync } from 'node:fs';
import { rename, stat } from 'node:fs/promises';
import type { StoredColumn } from './columns/stored-table.js';
import {
  TableWriter,
  type OwnMissing,
  type SegmentSink,
  type StartTable,
  type TableProfile,
} from './columns/table-writer.js';
import { readingAs, TableError, tooLarge } from './errors.js';
import { withUnpacked, type Unpacked } from './files/unpack.js';
import { readLines, type LinesOrder, type LinesPiece } from './formats/csv/piece.js';
import type { GroupsOrder, GroupsPiece } from './formats/parquet/read.js';
import { readText } from './formats/text.js';
import type { ReadLimits, ReadOptions } from './options.js';

export type { TableProfile };

type PieceOrder = LinesOrder | GroupsOrder;
export type Piece = LinesPiece | GroupsPiece;
type PiecesFor = (orders: PieceOrder[]) => readonly (Piece | null)[];

/** The readers of formats other than delimited text are loaded on first use, to keep the start fast. */
async function readFormat(
  { kind, path }: Unpacked,
  start: StartTable,
  options: ReadOptions,
  { maxBytes, threads = 1 }: ReadLimits,
  piecesFor: PiecesFor,
): Promise<TableWriter> {
  // Each piece is of its order's format.
  const file = { path, threads, piecesFor: piecesFor as (orders: PieceOrder[]) => never[] };
  if (kind === 'text') return readText(file, start, options);
  if (kind === 'xlsx') {
    const { readXlsx } = await import('./formats/xlsx/read.js');
    return readingAs('an Excel workbook', () => readXlsx(path, start, options, maxBytes));
  }
  const name = kind === 'parquet' ? 'Parquet' : 'Arrow';
  if (options.columns)
    throw new TableError('invalid_request', `${name} names its columns. Leave out the "columns" option.`);
  const table = start({ hasNull: true, point: 'certain' });
  if (kind === 'parquet') {
    const { readParquet } = await import('./formats/parquet/read.js');
    await readingAs(name, () => readParquet(file, table, maxBytes));
  } else {
    const { readArrow } = await import('./formats/typed/arrow.js');
    await readingAs(name, () => readArrow(path, table, maxBytes));
  }
  return table;
}

/** A file whose `orders` go to `readPiece`. Then `readTable` takes its path and options, and those pieces. */
export interface Cut {
  path: string;
  options: ReadOptions;
  orders: PieceOrder[];
}

/** Null if the piece cannot be read by itself. */
export async function readPiece(order: PieceOrder): Promise<Piece | null> {
  return order.format === 'csv' ? readLines(order) : (await import('./formats/parquet/read.js')).readGroups(order);
}

/** A `TableError`, since a reader lets those through as they are. */
class CutShort extends TableError {
  constructor(readonly orders: PieceOrder[]) {
    super('cut_short', 'The file is to be read in pieces.');
  }
}

async function readUnpacked(
  file: Unpacked,
  options: ReadOptions,
  limits: ReadLimits,
  createSink: () => SegmentSink,
  piecesFor: PiecesFor,
): Promise<TableProfile> {
  if (file.kind === 'text' && (await stat(file.path)).size > limits.maxBytes) throw tooLarge(limits.maxBytes);
  const read = (ownMissing: OwnMissing): Promise<TableWriter> => {
    const start: StartTable = (conventions) => new TableWriter(createSink(), limits, options, conventions, ownMissing);
    return readFormat(file, start, { ...options, table: file.table }, limits, piecesFor);
  };
  let table = await read(new Map());
  const ownMissing = table.close();
  if (ownMissing.size > 0) (table = await read(ownMissing)).close();
  return table.describe();
}

/** `createSink` is called anew if the file has to be read again, and what the earlier sink got is then void. */
export function readTable(
  path: string,
  options: ReadOptions,
  limits: ReadLimits,
  createSink: () => SegmentSink,
  pieces: readonly (Piece | null)[] = [],
): Promise<TableProfile> {
  // They serve one reading only, since a second has other rules for its cells.
  const unused = [...pieces];
  return withUnpacked({ path, table: options.table }, limits.maxBytes, (file) =>
    readUnpacked(file, options, limits, createSink, () => unused.splice(0)),
  );
}

/** As `readTable`, unless the file is worth sharing among threads. */
export function readOrCut(
  path: string,
  options: ReadOptions,
  limits: ReadLimits,
  createSink: () => SegmentSink,
): Promise<TableProfile | Cut> {
  return withUnpacked({ path, table: options.table }, limits.maxBytes, async (file) => {
    try {
      return await readUnpacked(file, options, limits, createSink, (orders) => {
        throw new CutShort(orders);
      });
    } catch (error) {
      if (!(error instanceof CutShort)) throw error;
      // What was unpacked would be removed under its own name.
      const kept = file.path === path ? path : `${path}.kept`;
      await rename(file.path, kept);
      const orders = error.orders.map((order) => ({ ...order, path: kept }));
      return { path: kept, options: { ...options, table: file.table }, orders };
    }
  });
}

/** As `readTable`, with all the segments in memory. */
export async function readWhole(
  path: string,
  options: ReadOptions,
  limits: ReadLimits,
  pieces?: readonly (Piece | null)[],
): Promise<{ table: { rows: number; columnNames: string[]; columns: StoredColumn[] }; profile: TableProfile }> {
  let segments: Uint8Array[][] = [];
  const createSink = (): SegmentSink => {
    segments = [];
    return (column, segment) => {
      const bytes = typeof segment === 'string' ? readFileSync(segment) : segment;
      (segments[column] ??= []).push(bytes);
      return () => bytes;
    };
  };
  const profile = await readTable(path, options, limits, createSink, pieces);
  const columns = profile.columns.map(({ name, index, decimal, joinsSpellings, fault }) => ({
    name,
    segments: (segments[index] ?? []).map((bytes) => ({ bytes, decimal, joinsSpellings, fault })),
  }));
  return { table: { rows: profile.rows, columnNames: columns.map(({ name }) => name), columns }, profile };
}
