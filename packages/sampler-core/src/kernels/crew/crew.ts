// Shares the large calls of kernels among threads. The slices depend on the call alone, each has its own random stream,
// and their sums are added in order, so the numbers are the same whoever runs them.
import type { Arena } from '../arena.js';
import { LANES, type Lanes } from '../lanes.js';
import { Board, MAX_SLICES, SLICE, type RunSlice } from './board.js';
import { CUTS, type Cut } from './cuts.js';

export type Exported = Record<string, (...values: number[]) => number>;

/** What a pair of chains needs to have its calls sliced. Without a board its own thread runs every slice. */
export interface Crew {
  room: Lanes;
  board?: SharedArrayBuffer;
  /** Slices every call, however small, which is how the cuts are tested. */
  isEager?: boolean;
}

const NAMES = Object.keys(CUTS);
const ELEMENT_BYTES = 8 * LANES;
const STRIDES: Partial<Record<string, number>> = { v: ELEMENT_BYTES, i: 4, starts: 4, d: 8 };
/** In nanoseconds. Handing a slice over takes about a tenth of this. */
const LEAST_SLICE = 8000;
/** In nanoseconds: a slice must take this long for each element of its own sums, which are zeroed and added up. */
const LEAST_PER_SUM = 32;
const STREAM_ELEMENTS = 4;
/** In elements: two cache lines, so that no two slices write to one. */
const GAP = 8;

/** The slices' own sums may take up to a byte for each row. */
export function crewRoomBytes(rows: number): number {
  return Math.max(2 ** 20, ELEMENT_BYTES * Math.ceil(rows / ELEMENT_BYTES));
}

export function createCrewRoom(arena: Arena, rows: number): Lanes {
  const { buffer, byteOffset, byteLength } = arena.uninitialisedFloats(crewRoomBytes(rows) / 4);
  return new Float64Array(buffer, byteOffset, byteLength / 8);
}

function sliceRunner(wasm: Exported, { slices }: Board): RunSlice {
  const kernels = NAMES.map((name) => wasm[name]);
  const values: number[] = [];
  return (kernel, arity, row) => {
    if (slices[row + SLICE.clear]) wasm.fillFrom(slices[row + SLICE.clearLength], 0, slices[row + SLICE.clear]);
    values.length = arity;
    for (let i = 0; i < arity; i++) values[i] = slices[row + SLICE.arguments + i];
    slices[row + SLICE.result] = kernels[kernel](...values);
  };
}

/** The first index at which `isPast` holds, or `count`. */
function firstPast(count: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

class Slicer {
  readonly kernels: Exported;
  private readonly board: Board;
  private readonly run: RunSlice;
  private readonly integers: Int32Array;

  constructor(
    private readonly wasm: Exported,
    memory: WebAssembly.Memory,
    private readonly crew: Crew,
  ) {
    this.board = new Board(crew.board);
    this.run = sliceRunner(wasm, this.board);
    this.integers = new Int32Array(memory.buffer);
    this.kernels = { ...wasm };
    NAMES.forEach((name, kernel) => (this.kernels[name] = this.sliced(kernel, CUTS[name])));
  }

  private sliced(kernel: number, { roles: listed, cost: [ofElement, ofEntry = 0], join }: Cut): Exported[string] {
    const { board, integers, wasm } = this;
    const { room, isEager = false } = this.crew;
    const whole = wasm[NAMES[kernel]];
    const roles = listed.split(' ');
    const strides = roles.map((role) => STRIDES[role] ?? 0);
    const [countAt, startsAt] = [roles.indexOf('count'), roles.indexOf('starts')];
    const ownAt = roles.findIndex((role) => /^[=+]|scratch|stream/.test(role));
    const own = ownAt < 0 ? '' : roles[ownAt];
    const isSum = /^[=+]/.test(own);
    const fixedLength = own === 'stream' ? STREAM_ELEMENTS : Number(isSum && own.slice(1));

    return (...values) => {
      const elements = values[countAt];
      const starts = startsAt < 0 ? 0 : values[startsAt] >>> 2;
      const costUpTo = (index: number): number =>
        ofElement * index + (starts && ofEntry * (integers[starts + index] - integers[starts]));
      const cost = costUpTo(elements);
      if (!isEager && cost < 2 * LEAST_SLICE) return whole(...values);

      const ownLength = own && values[ownAt] ? fixedLength || values[values.length - 1] : 0;
      // Where no slice has sums or a stream of its own, slicing changes no number.
      if (!isEager && !board.hasHelpers && (!ownLength || own === 'scratch')) return whole(...values);
      const ownStride = ELEMENT_BYTES * (ownLength + GAP);
      const worthwhile = isEager ? Infinity : cost / Math.max(LEAST_SLICE, LEAST_PER_SUM * ownLength);
      const most = Math.min(MAX_SLICES, elements, worthwhile, room.byteLength / ownStride);
      // A power of two divides evenly among the usual numbers of threads.
      const count = 2 ** Math.floor(Math.log2(most));
      if (count < 2) return whole(...values);

      for (let slice = 0, first = 0; slice < count; slice++) {
        const share = (cost * (slice + 1)) / count;
        const end = slice + 1 === count ? elements : firstPast(elements, (index) => costUpTo(index) >= share);
        const [row, place] = [slice * SLICE.size, room.byteOffset + slice * ownStride];
        const at = row + SLICE.arguments;
        for (let i = 0; i < roles.length; i++) board.slices[at + i] = values[i] && values[i] + strides[i] * first;
        board.slices[at + countAt] = end - first;
        board.slices[row + SLICE.clear] = isSum && ownLength ? place : 0;
        board.slices[row + SLICE.clearLength] = ownLength;
        if (ownLength) board.slices[at + ownAt] = place;
        if (own === 'stream') wasm.seedStream(values[ownAt], place);
        first = end;
      }
      board.post(kernel, roles.length, count, this.run);

      const result =
        join &&
        Array.from({ length: count }, (_, slice) => board.slices[slice * SLICE.size + SLICE.result]).reduce(
          (left, right) => join(left, right),
        );
      if (own[0] === '=') wasm.fillFrom(ownLength, 0, values[ownAt]);
      if (isSum && ownLength) this.kernels.addParts(ownLength, count, room.byteOffset, ownStride, values[ownAt]);
      return result as number;
    };
  }
}

/** The same kernels, with their large calls sliced. */
export function withCrew<Wasm extends Exported>(wasm: Wasm, memory: WebAssembly.Memory, crew: Crew): Wasm {
  return new Slicer(wasm, memory, crew).kernels as Wasm;
}

/** Runs the slices that are posted on a board, until it is closed. */
export function helpWith(wasm: Exported, buffer: SharedArrayBuffer): void {
  const board = new Board(buffer);
  board.help(sliceRunner(wasm, board));
}
