// Shares the large calls of kernels among threads. The slices depend on the design alone, each has its own random stream,
// and their sums are added in order, so the numbers are the same whoever runs them.
import type { Arena } from '../arena.js';
import { ELEMENT_BYTES, type Lanes } from '../lanes.js';
import type { Exports } from '../wasm.js';
import { Board, CALL, type RunSlices } from './board.js';
import { CUTS } from './cuts.js';
import { PART, partRunner, type RunPart } from './parts.js';
import { Cutter, LEAST_SLICE } from './slices.js';

/** What a pair of chains needs to have its calls sliced. Without a board its own thread runs every slice. */
export interface Crew {
  room: Lanes;
  board?: SharedArrayBuffer;
  /** Slices every call, however small, which is how the cuts are tested. */
  isEager?: boolean;
}

const NAMES = Object.keys(CUTS);

/** The slices' own sums may take up to a byte for each row. */
export function crewRoomBytes(rows: number): number {
  return Math.max(2 ** 21, ELEMENT_BYTES * Math.ceil(rows / ELEMENT_BYTES));
}

export function createCrewRoom(arena: Arena, rows: number): Lanes {
  const { buffer, byteOffset, byteLength } = arena.uninitialisedFloats(crewRoomBytes(rows) / 4);
  return new Float64Array(buffer, byteOffset, byteLength / 8);
}

function cuttersIn({ buffer }: WebAssembly.Memory): Cutter[] {
  const integers = new Int32Array(buffer);
  return NAMES.map((name) => new Cutter(CUTS[name], integers));
}

/** Whoever takes a slice works out its bounds, so that posting a call costs the same however many it has. */
function sliceRunner(wasm: Exports, cutters: readonly Cutter[], { call, results }: Board): RunSlices {
  const kernels = NAMES.map((name) => wasm[name]);
  const values: number[] = [];
  return (first, end) => {
    const kernel = call[CALL.kernel];
    const ownStride = call[CALL.ownStride];
    const step = ownStride ? 1 : end - first;
    for (let slice = first; slice < end; slice += step) {
      values.length = call[CALL.arity];
      for (let i = 0; i < values.length; i++) values[i] = call[CALL.arguments + i];
      cutters[kernel].narrow(values, slice / call[CALL.slices], (slice + step) / call[CALL.slices], slice * ownStride);
      if (ownStride) wasm.fillFrom(call[CALL.clearLength], 0, call[CALL.room] + slice * ownStride);
      const result = kernels[kernel](...values);
      if (result !== undefined) results.fill(result, slice, slice + step);
    }
  };
}

/** The same kernels, with their large calls sliced. */
export function withCrew<Wasm extends Exports>(wasm: Wasm, memory: WebAssembly.Memory, crew: Crew): Wasm {
  const { room, isEager = false } = crew;
  const board = new Board(crew.board);
  const cutters = cuttersIn(memory);
  const run = sliceRunner(wasm, cutters, board);
  board.call[CALL.room] = room.byteOffset;
  const kernels: Exports = { ...wasm };

  NAMES.forEach((name, kernel) => {
    const [whole, { join }, cutter] = [wasm[name], CUTS[name], cutters[kernel]];
    kernels[name] = (...values) => {
      const cost = cutter.cost(values);
      // Where no slice has anything to itself, slicing changes no number.
      const runsWhole = cost < 2 * LEAST_SLICE || !(board.hasHelpers || cutter.hasOwn(values));
      const slices = runsWhole && !isEager ? null : cutter.plan(values, cost, room, isEager);
      if (!slices) return whole(...values);

      const { count, own, ownStride, clearLength } = slices;
      const posted = values.slice(0, cutter.roles.length);
      for (const { role, argument, address } of own) {
        posted[argument] = address;
        for (let slice = 0; role === 'stream' && slice < count; slice++)
          wasm.seedStream(values[argument], address + slice * ownStride);
      }
      board.call[CALL.ownStride] = ownStride;
      board.call[CALL.clearLength] = clearLength;
      board.post(kernel, posted, count, run);

      const result = join?.(...board.results.subarray(0, count));
      for (const { role, argument, address, length } of own) {
        if (role[0] === '=') wasm.fillFrom(length, 0, values[argument]);
        if (role[0] === '=' || role[0] === '+') kernels.addParts(length, count, address, ownStride, values[argument]);
      }
      return result as number;
    };
  });
  return kernels as Wasm;
}

/** Runs the slices and parts that are posted on a board, until it is closed. */
export function helpWith(wasm: Exports, memory: WebAssembly.Memory, buffer: SharedArrayBuffer, runPart: RunPart): void {
  const board = new Board(buffer);
  const [ofKernel, ofPart] = [sliceRunner(wasm, cuttersIn(memory), board), partRunner(board, runPart)];
  board.help((first, end) => (board.call[CALL.kernel] === PART ? ofPart : ofKernel)(first, end));
}
