// Arrays that several threads read at once.
import { hasTeam, teamRoom, withTeam, type Team } from './team.js';

export type Numbers = Int32Array | Float64Array;

/** With fewer rows, a pass is not worth sharing out, and a copy costs little. */
export const LEAST_SHARED_ROWS = 500_000;

/** Few rows are left to the calling thread. */
export function withTeamFor<Result>(rows: number, team: Team | null, work: () => Result): Result {
  return withTeam(rows < LEAST_SHARED_ROWS ? null : team, work);
}

/** Zeroed, and shared if there is a team. */
export function newIntegers(length: number): Int32Array {
  return hasTeam() ? new Int32Array(teamRoom(4 * length)) : new Int32Array(length);
}

export function newDoubles(length: number): Float64Array {
  return hasTeam() ? new Float64Array(teamRoom(8 * length)) : new Float64Array(length);
}

export function newLike<Values extends Numbers>(values: Values, length: number): Values {
  return (values instanceof Int32Array ? newIntegers(length) : newDoubles(length)) as Values;
}

function copiedTo<Values extends Numbers>(buffer: ArrayBufferLike, values: Values): Values {
  const copy = values instanceof Int32Array ? new Int32Array(buffer) : new Float64Array(buffer);
  copy.set(values);
  return copy as Values;
}

/** For a pass to read: the array itself, or a copy if there is a team that could not reach it. */
export function forTeam<Values extends Numbers | null>(values: Values): Values {
  if (!values || !hasTeam() || values.buffer instanceof SharedArrayBuffer) return values;
  return copiedTo(teamRoom(values.byteLength), values);
}

/** For a later step: the array itself if it is small or threads can share it already, and otherwise a copy that they can. */
export function shareable<Values extends Numbers | null>(values: Values): Values {
  if (!values || values.length < LEAST_SHARED_ROWS || values.buffer instanceof SharedArrayBuffer) return values;
  return copiedTo(new SharedArrayBuffer(values.byteLength), values);
}
