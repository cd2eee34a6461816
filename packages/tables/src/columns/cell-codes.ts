// A hash table from cells to codes. It looks a cell up where it stands in the file's text, without making a string of it.
import { randomInt } from 'node:crypto';

/** A slot is two words of key, the code + 1 (0 while it is free), and the index of a long cell's text. */
const SLOT_WORDS = 4;
const FIRST_SLOTS = 256;
/** A cell of at most this many Latin-1 characters is its own key. */
const SHORT_CELL = 7;
/** The second word of any other cell's key, whose first word is a hash. */
const LONG = -1;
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
  private longCells: string[] = [];
  private size = 0;

  /** `admit` gives the code of a cell that is new. It may look up other cells. */
  constructor(private readonly admit: (cell: string) => number) {}

  codeOf(text: string, start: number, end: number): number {
    // The length goes first, so that a leading NUL counts.
    let low = end - start;
    let high = 0;
    let allBits = low > SHORT_CELL ? 256 : 0;
    for (let i = start; i < end && allBits < 256; i++) {
      const character = text.charCodeAt(i);
      allBits |= character;
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | character;
    }
    if (allBits >= 256) {
      low = hashOf(text, start, end);
      high = LONG;
    }

    const { slots } = this;
    for (let at = this.home(low, high); slots[at + 2] !== 0; at = (at + SLOT_WORDS) & (slots.length - 1)) {
      if (slots[at] !== low || slots[at + 1] !== high) continue;
      if (high !== LONG || this.longCells[slots[at + 3] as number] === text.slice(start, end))
        return (slots[at + 2] as number) - 1;
    }
    return this.add(low, high, text.slice(start, end));
  }

  clear(): void {
    this.slots.fill(0);
    this.longCells = [];
    this.size = 0;
  }

  private home(low: number, high: number): number {
    const mixed = Math.imul(low, LOW_FACTOR) ^ Math.imul(high, HIGH_FACTOR);
    const hash = Math.imul(mixed ^ (mixed >>> 16), 0x9e3779b1);
    return (hash >>> (Math.clz32(this.slots.length) + 1)) & -SLOT_WORDS;
  }

  private add(low: number, high: number, cell: string): number {
    const code = this.admit(cell);
    if (++this.size > this.slots.length / SLOT_WORDS / 2) this.grow();
    this.place(low, high, code + 1, high === LONG ? this.longCells.push(cell) - 1 : 0);
    return code;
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
