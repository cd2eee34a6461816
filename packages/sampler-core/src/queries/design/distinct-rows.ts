// Finds the rows that are alike, so that each kind is computed once.

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

export function hashNumber(hash: number, value: number): number {
  // Adding 0 turns −0 into 0.
  number[0] = value + 0;
  const mixed = Math.imul(hash ^ words[0], 0x85ebca6b);
  const more = Math.imul(mixed ^ (mixed >>> 15) ^ words[1], 0xc2b2ae35) + 0x9e3779b9;
  return more ^ (more >>> 16);
}

export interface Kinds {
  /** The kind of each row, numbered as they first occur. */
  codes: Int32Array;
  /** The first row of each kind. */
  firsts: Int32Array;
}

/** Rows are of one kind if they agree in every column. Missing values agree. */
export function distinctRows(rows: number, columns: readonly (Int32Array | Float64Array)[]): Kinds {
  const codes = new Int32Array(rows);
  if (columns.length === 0) return { codes, firsts: new Int32Array(Math.min(rows, 1)) };
  const hashes = new Int32Array(rows);
  for (const column of columns) for (let row = 0; row < rows; row++) hashes[row] = hashNumber(hashes[row], column[row]);

  const areAlike = (left: number, right: number): boolean =>
    hashes[left] === hashes[right] &&
    columns.every((column) => column[left] === column[right] || Object.is(column[left], column[right]));
  /** The first row of a kind plus 1, or 0 for an empty slot. */
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * rows + 1)));
  const firsts = new Int32Array(rows);
  let kinds = 0;
  for (let row = 0; row < rows; row++) {
    let slot = hashes[row] & (slots.length - 1);
    while (slots[slot] && !areAlike(slots[slot] - 1, row)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot]) codes[row] = codes[slots[slot] - 1];
    else {
      slots[slot] = row + 1;
      firsts[kinds] = row;
      codes[row] = kinds++;
    }
  }
  return { codes, firsts: firsts.subarray(0, kinds) };
}
