// A hash table from cells to codes. It looks a cell up where it stands in the file's text, without making a string of it.
import { randomInt } from 'node:crypto';
import { withRoom } from './growth.js';

/** A slot is two words of key, the code + 1 (0 while it is free), and where a long cell's text is. */
const SLOT_WORDS = 4;
const FIRST_SLOTS = 256;
/** A cell of at most this many Latin-1 characters is its own key: a byte for each, under a top byte for its length. */
export const SHORT_CELL = 7;
/** So is one of at most this many digits and marks, from the comma to the colon, at four bits each. */
const NUMERIC_CELL = 15;
const BEFORE_COMMA = 0x2b;
/** The second word of any other cell's key, whose first word is a hash. */
const LONG = -1;
/** In a batch, a cell is its start, its end and the two words of its key, the second of which may be `NO_KEY`. See also `WholeCodes`. */
export const CELL_WORDS = 4;
export const NO_KEY = -2;
export const NOT_FOUND = 2 ** 32 - 1;
/** Unknown to whoever wrote the file, who could otherwise make all cells collide. */
const [SEED, LOW_FACTOR, HIGH_FACTOR] = [0, 0, 0].map(() => randomInt(2 ** 32) | 1) as [number, number, number];

function hashOf(text: string, start: number, end: number): number {
  let hash = SEED;
  for (let i = start; i < end; i++) {
    hash = Math.imul(hash ^ text.charCodeAt(i), LOW_FACTOR);
    hash ^= hash >>> 15;
  }
  return hash;
}

export class CellCodes {
  private slots = new Int32Array(SLOT_WORDS * FIRST_SLOTS);
  /** Each long cell's length, in two units, and then its text. Strings would keep the garbage collector busy. */
  private longCells = new Uint16Array(FIRST_SLOTS);
  private longUnits = 0;
  private size = 0;
  private touched = 0;

  /** `admit` gives the code of a cell that is new. It may look up other cells. */
  constructor(private readonly admit: (text: string, start: number, end: number) => number) {}

  codeOf(text: string, start: number, end: number): number {
    if (end - start > SHORT_CELL) return this.codeOfOther(text, start, end);
    let low = 0;
    let high = 0;
    let allBits = 0;
    for (let i = start; i < end; i++) {
      const character = text.charCodeAt(i);
      allBits |= character;
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | character;
    }
    if (allBits >= 256) return this.codeOfOther(text, start, end);
    high |= (end - start) << 24;
    const { slots } = this;
    const at = this.home(low, high);
    // Most cells are found here, in few enough steps to be inlined.
    if (slots[at] === low && slots[at + 1] === high && slots[at + 2] !== 0) return (slots[at + 2] as number) - 1;
    return this.find(low, high, text, start, end);
  }

  /** Writes the codes of a batch's known short cells to `codes`, and `NOT_FOUND` for the others. Returns how many those are. */
  findShort(cells: Int32Array, first: number, count: number, codes: Uint32Array, firstCode: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let touched = 0;
    // A loop that only reads lets the processor wait for many slots at once.
    for (let i = 0, cell = first; i < count; i++, cell += CELL_WORDS) {
      const at = this.home(cells[cell + 2] as number, cells[cell + 3] as number);
      codes[firstCode + i] = at;
      touched ^= slots[at] as number;
    }
    this.touched ^= touched;
    let others = 0;
    for (let i = 0, cell = first; i < count; i++, cell += CELL_WORDS) {
      const low = cells[cell + 2];
      const high = cells[cell + 3];
      let at = (codes[firstCode + i] as number) & mask;
      while ((slots[at] !== low || slots[at + 1] !== high) && slots[at + 2] !== 0) at = (at + SLOT_WORDS) & mask;
      const value = slots[at + 2] as number;
      codes[firstCode + i] = value - 1;
      if (value === 0) others++;
    }
    return others;
  }

  clear(): void {
    this.slots.fill(0);
    this.longUnits = 0;
    this.size = 0;
  }

  private codeOfOther(text: string, start: number, end: number): number {
    let low = 0;
    let high = 0;
    for (let i = start; i < end; i++) {
      const nibble = text.charCodeAt(i) - BEFORE_COMMA;
      if (nibble < 1 || nibble > 15 || end - start > NUMERIC_CELL)
        return this.find(hashOf(text, start, end), LONG, text, start, end);
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | nibble;
    }
    // No short cell's key has the top bit, and the three below it keep this one from `LONG` and `NO_KEY`.
    return this.find(low, high | (1 << 31), text, start, end);
  }

  private find(low: number, high: number, text: string, start: number, end: number): number {
    const { slots } = this;
    for (let at = this.home(low, high); slots[at + 2] !== 0; at = (at + SLOT_WORDS) & (slots.length - 1)) {
      if (slots[at] !== low || slots[at + 1] !== high) continue;
      if (high !== LONG || this.holds(slots[at + 3] as number, text, start, end)) return (slots[at + 2] as number) - 1;
    }
    const code = this.admit(text, start, end);
    if (++this.size > this.slots.length / SLOT_WORDS / 2) this.grow();
    this.place(low, high, code + 1, high === LONG ? this.keep(text, start, end) : 0);
    return code;
  }

  private home(low: number, high: number): number {
    const mixed = Math.imul(low, LOW_FACTOR) ^ Math.imul(high, HIGH_FACTOR);
    const hash = Math.imul(mixed ^ (mixed >>> 16), 0x9e3779b1);
    return (hash >>> (Math.clz32(this.slots.length) + 1)) & -SLOT_WORDS;
  }

  private holds(at: number, text: string, start: number, end: number): boolean {
    const { longCells } = this;
    if ((longCells[at] as number) + ((longCells[at + 1] as number) << 16) !== end - start) return false;
    for (let i = start, unit = at + 2; i < end; i++) if (longCells[unit++] !== text.charCodeAt(i)) return false;
    return true;
  }

  private keep(text: string, start: number, end: number): number {
    const at = this.longUnits;
    this.longUnits += 2 + end - start;
    const longCells = (this.longCells = withRoom(this.longCells, this.longUnits));
    longCells[at] = end - start;
    longCells[at + 1] = (end - start) >>> 16;
    for (let i = start, unit = at + 2; i < end; i++) longCells[unit++] = text.charCodeAt(i);
    return at;
  }

  private place(low: number, high: number, value: number, longCell: number): void {
    const { slots } = this;
    let at = this.home(low, high);
    while (slots[at + 2] !== 0) at = (at + SLOT_WORDS) & (slots.length - 1);
    slots[at] = low;
    slots[at + 1] = high;
    slots[at + 2] = value;
    slots[at + 3] = longCell;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + 2] !== 0)
        this.place(old[at] as number, old[at + 1] as number, old[at + 2] as number, old[at + 3] as number);
    }
  }
}
