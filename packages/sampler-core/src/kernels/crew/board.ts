// Where the thread that runs a pair of chains posts the slices of a kernel's call, and from where idle threads take them.
// Nobody is woken: waits are microseconds long, so they spin, and fall back on short sleeps.

export const MAX_SLICES = 64;
const MAX_ARGUMENTS = 29;
/** A slice's row of numbers: its result, the vector to zero first as an address and a length, and its arguments. */
export const SLICE = { result: 0, clear: 1, clearLength: 2, arguments: 3, size: 3 + MAX_ARGUMENTS };

/** Of the words. Those that different threads write lie a cache line apart. */
const [UNTAKEN, FINISHED, KERNEL, ARITY, HELPERS, STATE] = [0, 16, 32, 33, 48, 49];
const WORDS = 64;
const [OPEN, CLOSED, BROKEN] = [0, 1, 2];
const SPINS = 20_000;
const SLEEP_MILLISECONDS = 0.05;

/** Runs the slice whose row starts at `row` in the board's `slices`. */
export type RunSlice = (kernel: number, arity: number, row: number) => void;

export class Board {
  readonly slices: Float64Array;
  private readonly words: Int32Array;

  /** Another thread opens the same board from its `buffer`. */
  constructor(readonly buffer = new SharedArrayBuffer(4 * WORDS + 8 * SLICE.size * MAX_SLICES)) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.slices = new Float64Array(buffer, 4 * WORDS);
  }

  get hasHelpers(): boolean {
    return Atomics.load(this.words, HELPERS) > 0;
  }

  /** Returns when the first `count` slices have all been run, here or by helpers. */
  post(kernel: number, arity: number, count: number, run: RunSlice): void {
    const { words } = this;
    words[KERNEL] = kernel;
    words[ARITY] = arity;
    Atomics.store(words, FINISHED, 0);
    Atomics.store(words, UNTAKEN, count << 8);
    let helped = count;
    for (let slice = this.take(true); slice >= 0; slice = this.take(true), helped--)
      run(kernel, arity, slice * SLICE.size);
    for (let spins = 0; Atomics.load(words, FINISHED) < helped; spins++) {
      if (Atomics.load(words, STATE) === BROKEN) throw new Error('A thread failed while it helped with a sweep');
      if (spins > SPINS) this.sleep();
    }
  }

  /** Runs slices until the board is closed. */
  help(run: RunSlice): void {
    const { words } = this;
    Atomics.add(words, HELPERS, 1);
    for (let spins = 0; Atomics.load(words, STATE) === OPEN; spins++) {
      const slice = this.take(false);
      if (slice >= 0) {
        run(words[KERNEL], words[ARITY], slice * SLICE.size);
        Atomics.add(words, FINISHED, 1);
        spins = 0;
      } else if (spins > SPINS) this.sleep();
    }
  }

  close(): void {
    Atomics.compareExchange(this.words, STATE, OPEN, CLOSED);
  }

  /** A helper has failed, and may have left a slice half done. */
  abandon(): void {
    Atomics.store(this.words, STATE, BROKEN);
  }

  /**
   * The untaken slices are a range, with its start in the low byte. The poster takes from the front and helpers from the
   * back, so that a core mostly meets the levels that it still has in its cache. −1 if there is none.
   */
  private take(isFromFront: boolean): number {
    for (;;) {
      const range = Atomics.load(this.words, UNTAKEN);
      const [start, end] = [range & 0xff, range >> 8];
      if (start >= end) return -1;
      if (Atomics.compareExchange(this.words, UNTAKEN, range, isFromFront ? range + 1 : range - 0x100) === range)
        return isFromFront ? start : end - 1;
    }
  }

  private sleep(): void {
    Atomics.wait(this.words, STATE, OPEN, SLEEP_MILLISECONDS);
  }
}
