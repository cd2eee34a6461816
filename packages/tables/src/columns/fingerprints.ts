// Counts distinct labels without holding them. Two of two million share their 63 bits once in five million files.
import { randomInt } from 'node:crypto';
import type { LabelList } from './label-list.js';

/** Unknown to whoever wrote the file. */
const [LOW_SEED, HIGH_SEED] = [randomInt(2 ** 32) | 0, randomInt(2 ** 32) | 0];
const BATCH = 256;

function writePrint(bytes: Uint8Array, start: number, end: number, prints: Int32Array, at: number): void {
  let low = LOW_SEED;
  let high = HIGH_SEED;
  for (let i = start; i < end; i++) {
    low = Math.imul(low ^ (bytes[i] as number), 0x9e3779b1);
    high = Math.imul(high ^ (bytes[i] as number), 0x85ebca6b);
    low ^= low >>> 15;
    high ^= high >>> 13;
  }
  prints[at] = low;
  prints[at + 1] = high | 1;
}

export class Fingerprints {
  size = 0;
  /** Two words to a slot. The second is odd, or 0 while the slot is free. */
  private slots = new Int32Array(512);
  private touched = 0;

  /** Calls `onNew` with the index of each label that it has not met. */
  addAll(labels: LabelList, onNew: (index: number) => void): void {
    const { bytes, count } = labels;
    const prints = new Int32Array(2 * BATCH);
    if (this.size === 0) this.reserve(count);
    for (let first = 0; first < count; first += BATCH) {
      const length = Math.min(BATCH, count - first);
      for (let i = 0; i < length; i++) writePrint(bytes, labels.start(first + i), labels.end(first + i), prints, 2 * i);
      this.reserve(length);
      // A loop that only reads lets the processor wait for many slots at once.
      for (let i = 0; i < length; i++) this.touched ^= this.slots[this.home(prints[2 * i] as number)] as number;
      for (let i = 0; i < length; i++) {
        if (!this.place(prints[2 * i] as number, prints[2 * i + 1] as number)) continue;
        this.size++;
        onNew(first + i);
      }
    }
  }

  /** Makes room for that many more in one step. */
  private reserve(count: number): void {
    const old = this.slots;
    if (3 * (this.size + count) <= old.length) return;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(3 * (this.size + count))));
    for (let at = 0; at < old.length; at += 2) if (old[at + 1]) this.place(old[at] as number, old[at + 1] as number);
  }

  private home(low: number): number {
    return (low >>> (Math.clz32(this.slots.length) + 1)) & -2;
  }

  private place(low: number, high: number): boolean {
    const { slots } = this;
    let at = this.home(low);
    for (; slots[at + 1] !== 0; at = (at + 2) & (slots.length - 1))
      if (slots[at] === low && slots[at + 1] === high) return false;
    slots[at] = low;
    slots[at + 1] = high;
    return true;
  }
}
