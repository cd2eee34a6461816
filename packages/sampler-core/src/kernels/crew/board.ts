// Where the thread that runs a pair of chains posts a kernel's call, and from where idle threads take its slices.
// Nobody is woken: waits are microseconds long, so they spin, and fall back on short sleeps.

export const MAX_SLICES = 512;
const MAX_ARGUMENTS = 29;
/** The numbers that describe a call. The room of each slice is `ownStride` bytes on from the last one's. */
export const CALL = { kernel: 0, slices: 1, room: 2, ownStride: 3, clearLength: 4, arity: 5, arguments: 6 };
const CALL_LENGTH = CALL.arguments + MAX_ARGUMENTS;

/** Of the words. Those that different threads write lie a cache line apart. */
const [UNTAKEN, FINISHED, HELPERS, STATE] = [0, 16, 32, 33];
const WORDS = 48;
const [OPEN, CLOSED, BROKEN] = [0, 1, 2];
const SPINS = 20_000;
const SLEEP_MILLISECONDS = 0.05;

/** Runs the posted call's slices from `first` up to `end`. */
export type RunSlices = (first: number, end: number) => void;

export class Board {
  readonly call: Float64Array;
  /** By slice. */
  readonly results: Float64Array;
  private readonly words: Int32Array;

  /** Another thread opens the same board from its `buffer`. */
  constructor(readonly buffer = new SharedArrayBuffer(4 * WORDS + 8 * (CALL_LENGTH + MAX_SLICES))) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.call = new Float64Array(buffer, 4 * WORDS, CALL_LENGTH);
    this.results = new Float64Array(buffer, 4 * WORDS + 8 * CALL_LENGTH);
  }

  get hasHelpers(): boolean {
    return Atomics.load(this.words, HELPERS) > 0;
  }

  /** Returns when all `count` slices have been run, here or by helpers. */
  post(kernel: number, values: readonly number[], count: number, run: RunSlices): void {
    const { words, call } = this;
    call[CALL.kernel] = kernel;
    call[CALL.slices] = count;
    call[CALL.arity] = values.length;
    for (let i = 0; i < values.length; i++) call[CALL.arguments + i] = values[i];
    Atomics.store(words, FINISHED, 0);
    Atomics.store(words, UNTAKEN, count << 16);
    let helped = count;
    for (let taken; (taken = this.runSome(true, run)) > 0;) helped -= taken;
    for (let spins = 0; Atomics.load(words, FINISHED) < helped; spins++) {
      if (Atomics.load(words, STATE) === BROKEN) throw new Error('A thread failed while it helped with a sweep');
      if (spins > SPINS) this.sleep();
    }
  }

  /** Runs slices until the board is closed. */
  help(run: RunSlices): void {
    const { words } = this;
    Atomics.add(words, HELPERS, 1);
    for (let spins = 0; Atomics.load(words, STATE) === OPEN; spins++) {
      const taken = this.runSome(false, run);
      if (taken > 0) {
        Atomics.add(words, FINISHED, taken);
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
   * The untaken slices are a range, with its start in the low half. The poster takes from the front and helpers from the
   * back, so that a core mostly meets the levels that it still has in its cache. Each takes half of its share of what is
   * left, so there are few takings and the last are short. Returns how many it has run.
   */
  private runSome(isFromFront: boolean, run: RunSlices): number {
    const { words } = this;
    for (;;) {
      const range = Atomics.load(words, UNTAKEN);
      const start = range & 0xffff;
      const end = range >> 16;
      if (start >= end) return 0;
      const taken = Math.ceil((end - start) / (2 * (1 + words[HELPERS])));
      const left = isFromFront ? range + taken : range - (taken << 16);
      if (Atomics.compareExchange(words, UNTAKEN, range, left) !== range) continue;
      const first = isFromFront ? start : end - taken;
      run(first, first + taken);
      return taken;
    }
  }

  private sleep(): void {
    Atomics.wait(this.words, STATE, OPEN, SLEEP_MILLISECONDS);
  }
}
