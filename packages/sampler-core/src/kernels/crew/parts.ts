// Shares work that takes many calls of kernels. It is cut into parts that each have room of their own, and any thread
// that has opened the same chains can run one from a few numbers.
import { SLICE, type Board, type RunSlice } from './board.js';

/** `values` say what the work is. A part must write nothing that another reads or writes. */
export type RunPart = (part: number, values: readonly number[]) => void;

/** The board's number for a part, where a slice has its kernel's. */
export const PART = -1;

export function postParts(board: Board, count: number, values: readonly number[], run: RunPart): void {
  for (let part = 0; part < count; part++) board.slices.set(values, part * SLICE.size + SLICE.arguments);
  board.post(PART, values.length, count, (_kernel, _arity, row) => run(row / SLICE.size, values));
}

export function partRunner({ slices }: Board, run: RunPart): RunSlice {
  return (_kernel, arity, row) =>
    run(row / SLICE.size, Array.from(slices.subarray(row + SLICE.arguments, row + SLICE.arguments + arity)));
}
