// Rows that several threads read at once.

/** With fewer rows, a pass is not worth sharing out, and a copy costs little. */
export const LEAST_SHARED_ROWS = 500_000;

/** The array itself if it is small or threads can share it already, and otherwise a copy that they can. */
export function shareable<Values extends Int32Array | Float64Array | null>(values: Values): Values {
  if (!values || values.length < LEAST_SHARED_ROWS || values.buffer instanceof SharedArrayBuffer) return values;
  const buffer = new SharedArrayBuffer(values.byteLength);
  const copy = values instanceof Int32Array ? new Int32Array(buffer) : new Float64Array(buffer);
  copy.set(values);
  return copy as Values;
}
