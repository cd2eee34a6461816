// Finds the rows of a table that are alike.
import { rowsOfPart, teamPartsFor } from './passes.js';
import { forTeam, newIntegers, type Numbers } from './shared.js';
import { definePass } from './team.js';

export interface DistinctRows {
  /** The number of each row's kind, in the order of first appearance. */
  kinds: Int32Array;
  /** The first row of each kind. */
  firsts: Int32Array;
}

interface Keys {
  /** Each column as words, and how many it has for a row. */
  words: Int32Array[];
  widths: number[];
  /** By row: first its hash, and then its slot. */
  codes: Int32Array;
}

interface Search extends Keys {
  /** Each holds 1 + any row of a kind, or 0 while it is empty. */
  slots: Int32Array;
  /** How many more may be filled. It is negative once there are too many kinds. */
  room: Int32Array;
}

/** A sample of this many kinds tells their number to 1.6%, so it errs by the margin once in 10¹⁰ times. */
const SAMPLE = { kinds: 4096, margin: 1.1 };

function mixIn(hashes: Int32Array, words: Int32Array, width: number, first: number, end: number): void {
  for (let row = first; row < end; row++) {
    let hash = hashes[row];
    for (let word = width * row; word < width * (row + 1); word++) {
      hash = Math.imul(hash ^ words[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hashes[row] = hash;
  }
}

const hashRows = definePass<Keys>('hashRows', ({ words, widths, codes }, part, parts) => {
  const [first, end] = rowsOfPart(codes.length, part, parts);
  words.forEach((own, column) => mixIn(codes, own, widths[column], first, end));
});

/** Goes by the kinds whose hash starts with zeros. That spares a search that would fail only after most of the rows. */
function hasFarMoreKinds(hashes: Int32Array, limit: number): boolean {
  const zeros = Math.floor(Math.log2(limit / SAMPLE.kinds));
  const most = (SAMPLE.margin * limit) / 2 ** zeros;
  if (zeros < 1 || SAMPLE.margin * limit >= hashes.length) return false;
  const [shift, sampled] = [32 - zeros, new Set<number>()];
  for (let row = 0; row < hashes.length; row++)
    if (hashes[row] >>> shift === 0 && sampled.add(hashes[row]).size > most) return true;
  return false;
}

function areAlike({ words, widths }: Keys, left: number, right: number): boolean {
  for (let column = 0; column < words.length; column++) {
    const own = words[column];
    const width = widths[column];
    for (let word = 0; word < width; word++) if (own[width * left + word] !== own[width * right + word]) return false;
  }
  return true;
}

/** Which slot a kind gets depends on which thread comes first, but each kind gets just one. */
const findSlots = definePass<Search>('findSlots', (search, part, parts) => {
  const { codes, slots, room } = search;
  const mask = slots.length - 1;
  const [first, end] = rowsOfPart(codes.length, part, parts);
  for (let row = first; row < end && room[0] >= 0; row++) {
    let slot = codes[row] & mask;
    for (; ; slot = (slot + 1) & mask) {
      const held = slots[slot] || Atomics.compareExchange(slots, slot, 0, row + 1);
      if (held === 0) Atomics.sub(room, 0, 1);
      if (held === 0 || areAlike(search, held - 1, row)) break;
    }
    codes[row] = slot;
  }
});

function numberKinds({ codes, slots }: Search, count: number): DistinctRows {
  const firsts = newIntegers(count);
  for (let row = 0, next = 0; row < codes.length; row++) {
    if (slots[codes[row]] > 0) {
      firsts[next] = row;
      slots[codes[row]] = ~next++;
    }
    codes[row] = ~slots[codes[row]];
  }
  return { kinds: codes, firsts };
}

/** Rows are alike if they agree bit for bit. Null if there are more than `limit` kinds. */
export function distinctRows(rows: number, columns: readonly Numbers[]): DistinctRows;
export function distinctRows(rows: number, columns: readonly Numbers[], limit: number): DistinctRows | null;
export function distinctRows(rows: number, columns: readonly Numbers[], limit = rows): DistinctRows | null {
  if (columns.length === 0 && limit > 0) return { kinds: newIntegers(rows), firsts: newIntegers(Math.min(rows, 1)) };
  const keys = {
    words: columns.map(forTeam).map((own) => new Int32Array(own.buffer, own.byteOffset, own.byteLength / 4)),
    widths: columns.map((column) => column.BYTES_PER_ELEMENT / 4),
    codes: newIntegers(rows),
  };
  const parts = teamPartsFor(rows);
  hashRows(keys, parts);
  if (hasFarMoreKinds(keys.codes, limit)) return null;
  // Each part may fill one slot too many before it notices.
  const slots = newIntegers(2 ** Math.ceil(Math.log2(2 * (limit + parts))));
  const search = { ...keys, slots, room: newIntegers(1).fill(limit) };
  findSlots(search, parts);
  return search.room[0] < 0 ? null : numberKinds(search, Math.floor(limit) - search.room[0]);
}
