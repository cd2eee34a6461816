// Finds the rows of a table that are alike.

export type KeyColumn = Int32Array | Float64Array;

export interface DistinctRows {
  /** The number of each row's kind, in the order of first appearance. */
  kinds: Int32Array;
  /** The first row of each kind. */
  firsts: Int32Array;
}

/** Rows are alike if they agree bit for bit. Null as soon as there are more than `limit` kinds. */
export function distinctRows(rows: number, columns: readonly KeyColumn[]): DistinctRows;
export function distinctRows(rows: number, columns: readonly KeyColumn[], limit: number): DistinctRows | null;
export function distinctRows(rows: number, columns: readonly KeyColumn[], limit = rows): DistinctRows | null {
  if (columns.length === 0 && limit > 0)
    return { kinds: new Int32Array(rows), firsts: new Int32Array(Math.min(rows, 1)) };
  const words = columns.map((column) => new Int32Array(column.buffer, column.byteOffset, column.byteLength / 4));
  const widths = columns.map((column) => column.BYTES_PER_ELEMENT / 4);
  const mask = 2 ** Math.ceil(Math.log2(2 * limit + 2)) - 1;
  // A slot holds a kind plus 1, or 0 while it is empty.
  const slots = new Int32Array(mask + 1);
  const [kinds, firsts] = [new Int32Array(rows), new Int32Array(limit)];
  const areAlike = (left: number, right: number): boolean => {
    for (let c = 0; c < words.length; c++) {
      const [own, width] = [words[c], widths[c]];
      for (let word = 0; word < width; word++) if (own[width * left + word] !== own[width * right + word]) return false;
    }
    return true;
  };

  let count = 0;
  for (let row = 0; row < rows; row++) {
    let hash = 0;
    for (let c = 0; c < words.length; c++) {
      for (let word = widths[c] * row; word < widths[c] * (row + 1); word++) {
        hash = Math.imul(hash ^ words[c][word], 0x9e3779b1);
        hash ^= hash >>> 15;
      }
    }
    let slot = hash & mask;
    while (slots[slot] && !areAlike(firsts[slots[slot] - 1], row)) slot = (slot + 1) & mask;
    if (!slots[slot]) {
      if (count === limit) return null;
      firsts[count] = row;
      slots[slot] = ++count;
    }
    kinds[row] = slots[slot] - 1;
  }
  return { kinds, firsts: firsts.subarray(0, count) };
}
