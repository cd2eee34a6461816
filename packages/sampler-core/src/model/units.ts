// The change of units that lets the samplers work on numbers near 1, whatever the user's are.
import { ModelError } from '../errors.js';

export interface ResponseUnits {
  /** The weighted mean. */
  centre: number;
  /** The standard deviation, unweighted. */
  unit: number;
  /** A power of two near the mean weight, so that dividing by it is exact. */
  weightUnit: number;
  /** What `sigma` would be in a model without factors. */
  residualSpread: number;
}

/** Beyond this range squares overflow or vanish. */
const LARGEST = 1e100;

function meanAndSpread(
  values: Float64Array,
  weights: Float64Array | null,
): { mean: number; spread: number; weight: number } {
  // Differences from one of the values stay exact under a large common offset.
  const reference = values[0];
  let weight = 0;
  let total = 0;
  for (let row = 0; row < values.length; row++) {
    weight += weights ? weights[row] : 1;
    total += (weights ? weights[row] : 1) * (values[row] - reference);
  }
  const offset = total / weight;
  let squares = 0;
  for (let row = 0; row < values.length; row++)
    squares += (weights ? weights[row] : 1) * (values[row] - reference - offset) ** 2;
  return { mean: reference + offset, spread: Math.sqrt(squares / (values.length - 1)), weight };
}

export function responseUnits(name: string, response: Float64Array, weights: Float64Array | null): ResponseUnits {
  if (response.every((value) => value === response[0])) {
    throw new ModelError(
      'constant_response',
      `"${name}" is ${response[0]} in every row used, so there is no variation to explain. Check that it is the right column.`,
    );
  }
  const plain = meanAndSpread(response, null);
  const weighted = weights ? meanAndSpread(response, weights) : plain;
  const weightUnit = 2 ** Math.round(Math.log2(weighted.weight / response.length));
  if (![plain.spread, weighted.spread, weightUnit].every((size) => size < LARGEST && size > 1 / LARGEST)) {
    throw new ModelError(
      'out_of_range',
      `The values of "${name}", or the weights, are too large or too small to compute with. Change their units to bring them between 1e-100 and 1e100.`,
    );
  }
  return { centre: weighted.mean, unit: plain.spread, weightUnit, residualSpread: weighted.spread };
}

/** (values − origin)/unit */
export function standardise(values: Float64Array, unit: number, origin = 0): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i] - origin) / unit;
  return result;
}
