// Remembers the codes of recent numbers, which spares a typed format spelling a value each time that it comes.

const [LEAST_SLOTS, MOST_SLOTS] = [2 ** 8, 2 ** 19];
const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Each number has one slot, and a later one may take it over. */
export class NumberCodes {
  /** Each slot's number and then its code. NaN is equal to none. */
  private slots = new Float64Array(2 * LEAST_SLOTS).fill(NaN);

  /** −1 if it is not known. */
  codeOf(value: number): number {
    const at = this.home(value);
    return this.slots[at] === value ? (this.slots[at + 1] as number) : -1;
  }

  /** Codes count up, so they say how many numbers there are. */
  set(value: number, code: number): void {
    if (4 * code > this.slots.length && this.slots.length < 2 * MOST_SLOTS)
      this.slots = new Float64Array(Math.min(4 * this.slots.length, 2 * MOST_SLOTS)).fill(NaN);
    const at = this.home(value);
    this.slots[at] = value;
    this.slots[at + 1] = code;
  }

  clear(): void {
    this.slots.fill(NaN);
  }

  private home(value: number): number {
    let hash = value | 0;
    if (hash !== value) {
      double[0] = value;
      hash = Math.imul((words[0] as number) ^ Math.imul(words[1] as number, 0x85ebca6b), 0x9e3779b1) >>> 12;
    }
    return (2 * hash) & (this.slots.length - 1);
  }
}
