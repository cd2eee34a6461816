// The codes of a column's cells that are small whole numbers, in a table by their value. It spares most ids a hash.
import { CELL_WORDS } from './cell-codes.js';
import { withRoom } from './growth.js';

/** In a batch, the value of a cell that is not just digits without a leading zero. */
export const NOT_WHOLE = 2 ** 30;
export const MAX_WHOLE_DIGITS = 7;
/** With more than this share of other cells in a batch, the column is not one of small whole numbers. */
const MAX_OTHERS = 1 / 8;

export class WholeCodes {
  /** While this holds, a batch has each cell's value in place of its key. */
  isWanted = true;
  /** The code + 1, or 0. */
  private table = new Uint32Array(256);

  /** Writes the codes of a batch's known cells to `codes`, and `NOT_FOUND` for the others. Returns how many those are. */
  find(cells: Int32Array, first: number, count: number, codes: Uint32Array, firstCode: number): number {
    const { table } = this;
    let others = 0;
    for (let i = 0, cell = first + 2; i < count; i++, cell += CELL_WORDS) {
      const value = cells[cell] as number;
      const known = value < table.length ? (table[value] as number) : 0;
      codes[firstCode + i] = known - 1;
      if (known === 0) others++;
    }
    return others;
  }

  /** −1 if it has none yet. */
  codeOf(value: number): number {
    return value < this.table.length ? (this.table[value] as number) - 1 : -1;
  }

  set(value: number, code: number): void {
    if (value >= this.table.length) this.table = withRoom(this.table, value + 1);
    this.table[value] = code + 1;
  }

  /** Takes note of the codes that a batch has been given since, for values below `limit`. */
  learn(cells: Int32Array, first: number, count: number, codes: Uint32Array, firstCode: number, limit: number): void {
    let others = 0;
    for (let i = 0, cell = first + 2; i < count; i++, cell += CELL_WORDS) {
      const value = cells[cell] as number;
      if (value >= limit) others++;
      else this.set(value, codes[firstCode + i] as number);
    }
    if (others > MAX_OTHERS * count + 1) this.isWanted = false;
  }

  clear(): void {
    this.table.fill(0);
  }
}
