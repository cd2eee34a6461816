// What formats share that are read in pieces on several threads. A table's cells are the same wherever it is cut.
import { readFileSync } from 'node:fs';
import { ColumnWriter, type CellRules, type WrittenCells } from './column-writer.js';
import { writeSegmentFile, type SegmentFile } from './segment.js';

/** A file, and whatever has `readPiece` run on its pieces. Any that it leaves out are read in turn. */
export interface Cuttable<Order, Piece> {
  path: string;
  threads: number;
  piecesFor(orders: Order[]): readonly (Piece | null)[];
}

export interface PieceColumn {
  rules: Omit<CellRules, 'room'>;
  room: ReturnType<CellRules['room']>;
}

/** Of a segment. A smaller piece would be mostly labels that the others have too. */
const LEAST_PIECE_SHARE = 1 / 4;

/** For rows that would fill so many segments: pieces of up to a segment each, as many for each thread. */
export function countPieces(segments: number, threads: number): number {
  return Math.min(threads * Math.ceil(segments / threads), Math.floor(segments / LEAST_PIECE_SHARE));
}

export function forPiece({ rules: { room, ...rules } }: ColumnWriter): PieceColumn {
  return { rules, room: room() };
}

/** A column's first fault must be met in turn, since its message has the row. */
export function canAppend(written: readonly WrittenCells[], columns: readonly ColumnWriter[]): boolean {
  return written.every(({ isSpoilt }, index) => !isSpoilt || columns[index]?.fault);
}

export class PieceWriters {
  readonly writers: ColumnWriter[];
  private readonly files: SegmentFile[][];

  /** The segments go to files whose paths start with `prefix`. */
  constructor(prefix: string, columns: readonly PieceColumn[]) {
    this.files = columns.map(() => []);
    this.writers = columns.map(({ rules, room }, index) => {
      const own = this.files[index] ?? [];
      return new ColumnWriter('', { ...rules, room: () => room, isProfiledLater: true }, (segment) => {
        const path = `${prefix}.${index}.${own.length}`;
        own.push(writeSegmentFile(path, segment as Uint8Array));
        return () => readFileSync(path);
      });
    });
  }

  finish(): WrittenCells[] {
    return this.writers.map((writer, index) => {
      writer.flush();
      const { missingWords, fault } = writer;
      return { files: this.files[index] ?? [], missingWords: [...missingWords], isSpoilt: fault !== undefined };
    });
  }
}
