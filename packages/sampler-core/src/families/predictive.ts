// What a family says of a new observation, given joint draws of its linear predictor.
import { selectQuantile } from '../math/selection.js';
import { quickRandom } from '../random/seeded.js';

/** One row, over the draws. */
export interface RowDraws {
  predictor: Float64Array;
  /** The row's weight or number of trials. */
  size: number;
  /** For each of the family's parameters. */
  parameters: readonly Float64Array[];
  thresholds: readonly Float64Array[];
  model: { link: string; categories?: readonly (string | number)[] };
}

export interface Predictive {
  /** The expected response in one draw. */
  mean(row: RowDraws, draw: number): number;
  /** Of a response as `Response.values` holds it, in one draw. */
  logDensity(row: RowDraws, draw: number, value: number): number;
  /** Returns a function that gives `logDensity` in every draw, for a family that can save work between rows. */
  logDensities?(row: RowDraws): (value: number, target: Float64Array) => void;
  /** Returns a function that draws a new observation, given one draw, from the uniform numbers of `source`. */
  simulator(row: RowDraws, source: () => number): (draw: number) => number;
  /** The quantiles of a new observation at `tail` and 1 − `tail`, and for categories the probability of each. */
  observe(row: RowDraws, tail: number): { lower: number; upper: number; probabilities?: number[] };
}

const MIN_SIMULATIONS = 2000;

/** The generator is always seeded alike, so a row always gets the same interval. */
export function simulatedQuantiles(
  predictive: Predictive,
  row: RowDraws,
  tail: number,
): { lower: number; upper: number } {
  const { predictor } = row;
  const simulate = predictive.simulator(row, quickRandom(1));
  const values = new Float64Array(predictor.length * Math.ceil(MIN_SIMULATIONS / predictor.length)).map((_, index) =>
    simulate(index % predictor.length),
  );
  return { lower: selectQuantile(values, tail), upper: selectQuantile(values, 1 - tail) };
}

/** For counts, whose interval is rounded outwards. */
export function simulatedInterval(
  predictive: Predictive,
  row: RowDraws,
  tail: number,
): { lower: number; upper: number } {
  const { lower, upper } = simulatedQuantiles(predictive, row, tail);
  return { lower: Math.floor(lower), upper: Math.ceil(upper) };
}

/** The shortest run of `values` that leaves at most `tail` of the probability on either side. */
export function discreteInterval(
  values: readonly number[],
  probabilities: readonly number[],
  tail: number,
): { lower: number; upper: number } {
  let [below, above] = [0, 0];
  return {
    lower: values[probabilities.findIndex((probability) => (below += probability) > tail)],
    upper: values[probabilities.findLastIndex((probability) => (above += probability) > tail)],
  };
}
