// Shares work that takes many calls of kernels. It is cut into parts that each have room of their own, and any thread
// that has opened the same chains can run one from a few numbers.
import { CALL, type Board, type RunSlices } from './board.js';

/** `values` say what the work is. A part must write nothing that another reads or writes. */
export type RunPart = (part: number, values: readonly number[]) => void;

/** The board's number for a part, where a slice has its kernel's. */
export const PART = -1;

export function partRunner({ call }: Board, run: RunPart): RunSlices {
  return (first, end) => {
    const values = Array.from(call.subarray(CALL.arguments, CALL.arguments + call[CALL.arity]));
    for (let part = first; part < end; part++) run(part, values);
  };
}

export function postParts(board: Board, count: number, values: readonly number[], run: RunPart): void {
  board.post(PART, values, count, partRunner(board, run));
}
