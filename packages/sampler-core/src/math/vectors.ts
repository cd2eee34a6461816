// Small operations on plain vectors. A loop that has met several kinds of array is twice as slow, so whole columns,
// which are doubles, have loops to themselves.

function dotOfDoubles(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

/** Over the length of `left`. */
export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  if (left instanceof Float64Array && right instanceof Float64Array) return dotOfDoubles(left, right);
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

function sumOfDoubles(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function sum(values: ArrayLike<number>): number {
  if (values instanceof Float64Array) return sumOfDoubles(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function variance(given: ArrayLike<number>): number {
  const values = given instanceof Float64Array ? given : Float64Array.from(given);
  const centre = mean(values);
  let squares = 0;
  let drift = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - centre;
    squares += deviation * deviation;
    drift += deviation;
  }
  // The drift is the rounding error of the mean, which matters beside a large offset.
  return Math.max(0, squares - (drift * drift) / values.length) / (values.length - 1);
}

export function isUniform(values: ArrayLike<number>): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

export function divided(
  values: Float64Array,
  divisor: number,
  result: Float64Array = new Float64Array(values.length),
): Float64Array {
  for (let i = 0; i < values.length; i++) result[i] = values[i] / divisor;
  return result;
}

/** target += factor · source */
export function addMultiple(target: Float64Array, factor: number, source: ArrayLike<number>): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
  return target;
}

/** Their product, where null stands for ones. */
export function weighted(values: Float64Array | null, weights: Float64Array | null): Float64Array | null {
  if (!values || !weights) return values ?? weights;
  const entries = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) entries[row] = values[row] * weights[row];
  return entries;
}
