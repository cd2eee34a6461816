// Shares the large calls of kernels among threads. The slices depend on the design alone, each has its own random stream,
// and their sums are added in order, so the numbers are the same whoever runs them.
import type { Arena } from '../arena.js';
import { ELEMENT_BYTES, type Lanes } from '../lanes.js';
import type { Exports } from '../wasm.js';
import { Board, SLICE, type RunSlice } from './board.js';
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

function sliceRunner(wasm: Exports, { slices }: Board): RunSlice {
  const kernels = NAMES.map((name) => wasm[name]);
  const values: number[] = [];
  return (kernel, arity, row) => {
    wasm.fillFrom(slices[row + SLICE.clearLength], 0, slices[row + SLICE.clear]);
    values.length = arity;
    for (let i = 0; i < arity; i++) values[i] = slices[row + SLICE.arguments + i];
    slices[row + SLICE.result] = kernels[kernel](...values);
  };
}

/** The same kernels, with their large calls sliced. */
export function withCrew<Wasm extends Exports>(wasm: Wasm, memory: WebAssembly.Memory, crew: Crew): Wasm {
  const { room, isEager = false } = crew;
  const board = new Board(crew.board);
  const [run, integers] = [sliceRunner(wasm, board), new Int32Array(memory.buffer)];
  const kernels: Exports = { ...wasm };

  NAMES.forEach((name, kernel) => {
    const [whole, { join }, cutter] = [wasm[name], CUTS[name], new Cutter(CUTS[name], integers, room)];
    kernels[name] = (...values) => {
      const cost = cutter.cost(values);
      // Where no slice has anything to itself, slicing changes no number.
      const runsWhole = cost < 2 * LEAST_SLICE || !(board.hasHelpers || cutter.hasOwn(values));
      const slices = runsWhole && !isEager ? null : cutter.plan(values, cost, isEager);
      if (!slices) return whole(...values);

      const { count, own, ownStride } = slices;
      cutter.write(values, slices, board.slices);
      for (const { role, argument, address } of own)
        for (let slice = 0; role === 'stream' && slice < count; slice++)
          wasm.seedStream(values[argument], address + slice * ownStride);
      board.post(kernel, cutter.roles.length, count, run);

      const result = join?.(
        ...Array.from({ length: count }, (_, slice) => board.slices[slice * SLICE.size + SLICE.result]),
      );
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
export function helpWith(wasm: Exports, buffer: SharedArrayBuffer, runPart: RunPart): void {
  const board = new Board(buffer);
  const [ofKernel, ofPart] = [sliceRunner(wasm, board), partRunner(board, runPart)];
  board.help((kernel, arity, row) => (kernel === PART ? ofPart : ofKernel)(kernel, arity, row));
}
