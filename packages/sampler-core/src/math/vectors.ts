// Small operations on plain vectors. A loop that has met several kinds of array is twice as slow, so whole columns,
// which are doubles, have loops to themselves.
import { rowPass, tallyPass, type Rows } from './passes.js';
import { LEAST_SHARED_ROWS, newDoubles, newLike, type Numbers } from './shared.js';

function dotOfDoubles(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

const dotOfColumns = rowPass('dot', 2, dotOfDoubles);

/** Over the length of `left`. */
export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  if (left instanceof Float64Array && right instanceof Float64Array)
    return left.length < LEAST_SHARED_ROWS ? dotOfDoubles(left, right) : dotOfColumns(left, right);
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

function sumOfDoubles(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

const sumOfColumn = rowPass('sum', 1, sumOfDoubles);

export function sum(values: ArrayLike<number>): number {
  if (values instanceof Float64Array)
    return values.length < LEAST_SHARED_ROWS ? sumOfDoubles(values) : sumOfColumn(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

const sumDeviations = tallyPass('deviations', 1, (sums: Float64Array, values: Float64Array, centre: number): void => {
  let squares = 0;
  let drift = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - centre;
    squares += deviation * deviation;
    drift += deviation;
  }
  sums[0] += squares;
  sums[1] += drift;
});

export function variance(given: ArrayLike<number>): number {
  const values = given instanceof Float64Array ? given : Float64Array.from(given);
  const [squares, drift] = sumDeviations(new Float64Array(2), values, mean(values));
  // The drift is the rounding error of the mean, which matters beside a large offset.
  return Math.max(0, squares - (drift * drift) / values.length) / (values.length - 1);
}

export function isUniform(values: ArrayLike<number>): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

/** Of the values from `least` up to `most`. */
export const countBetween = rowPass('countBetween', 1, (values: Float64Array, least: number, most: number): number => {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] >= least && values[i] <= most) count++;
  return count;
});

/** Of the values that are neither NaN nor one of 0, 1, 2, … */
export const countUnnatural = rowPass('countUnnatural', 1, (values: Float64Array): number => {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < 0 || value > Number.MAX_SAFE_INTEGER || Math.floor(value) < value) count++;
  }
  return count;
});

const fillWith = rowPass('fill', 1, (target: Rows, value: number): void => void target.fill(value));

export function filled<Target extends Rows>(target: Target, value: number): Target {
  fillWith(target, value);
  return target;
}

const copy = rowPass('copy', 2, (target: Numbers, values: Numbers): void => target.set(values));

/** The two have the same length. */
export function copyInto<Target extends Numbers>(target: Target, values: ArrayLike<number>): Target {
  if (values instanceof Int32Array || values instanceof Float64Array) copy(target, values);
  else target.set(values);
  return target;
}

export function copied<Values extends Numbers>(values: Values): Values {
  return copyInto(newLike(values, values.length), values);
}

const divide = rowPass('divide', 2, (values: Float64Array, result: Float64Array, divisor: number): void => {
  for (let i = 0; i < values.length; i++) result[i] = values[i] / divisor;
});

export function divided(values: Float64Array, divisor: number, result = newDoubles(values.length)): Float64Array {
  divide(values, result, divisor);
  return result;
}

export const subtractFromAll = rowPass('subtract', 1, (target: Float64Array, amount: number): void => {
  for (let row = 0; row < target.length; row++) target[row] -= amount;
});

export function shifted(values: Float64Array, centre: number): Float64Array {
  const deviations = copied(values);
  subtractFromAll(deviations, centre);
  return deviations;
}

const addToColumn = rowPass('addMultiple', 2, (target: Float64Array, source: Float64Array, factor: number): void => {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
});

/** target += factor · source */
export function addMultiple(target: Float64Array, factor: number, source: ArrayLike<number>): Float64Array {
  if (target.length >= LEAST_SHARED_ROWS && source instanceof Float64Array) addToColumn(target, source, factor);
  else for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
  return target;
}

const multiply = rowPass('multiply', 3, (left: Float64Array, right: Float64Array, product: Float64Array): void => {
  for (let row = 0; row < left.length; row++) product[row] = left[row] * right[row];
});

/** Their product, where null stands for ones. */
export function weighted(values: Float64Array, weights: Float64Array | null): Float64Array;
export function weighted(values: Float64Array | null, weights: Float64Array): Float64Array;
export function weighted(values: Float64Array | null, weights: Float64Array | null): Float64Array | null;
export function weighted(values: Float64Array | null, weights: Float64Array | null): Float64Array | null {
  if (!values || !weights) return values ?? weights;
  const product = newDoubles(values.length);
  multiply(values, weights, product);
  return product;
}
