// A row may stand for several identical ones. These read how many, and give statistics as the repeated rows would.
import { missingNumbers, valuesAt, zerosIn, type Pending } from '../columns/exclusions.js';
import { rowPass } from '../math/passes.js';
import { countUnnatural, dot, mean, shifted, sum, variance, weighted } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';

/** For each row, a whole number from 1 up. Null where every row counts once. */
export type Frequencies = Float64Array | null;

/** Beyond this, a log likelihood's rounding error is no longer small beside 1. */
const MAX_OBSERVATIONS = 1e12;

export function readFrequencies(name: string, counts: Float64Array): Pending<Frequencies> {
  const invalid = (message: string): ModelError => new ModelError('invalid_frequency', message, ['frequencies']);
  const wrong = countUnnatural(counts) > 0 ? counts.findIndex((count) => count < 0 || count % 1 > 0) : -1;
  if (wrong >= 0) {
    throw invalid(
      `Row ${wrong + 1} has ${counts[wrong]} in "${name}", but a frequency says how many identical rows a row stands for, so it is a whole number, 0 or more. For the precision of a Gaussian row, use "weights".`,
    );
  }
  return {
    exclusions: [missingNumbers(name, counts), zerosIn(`with frequency 0 in "${name}"`, counts)],
    select(rows) {
      const frequencies = valuesAt(counts, rows);
      const total = sum(frequencies);
      if (total > MAX_OBSERVATIONS) throw invalid(`The frequencies in "${name}" may add up to at most 10^12.`);
      return total === rows.length ? null : frequencies;
    },
  };
}

/** How many rows these stand for. */
export function observationsIn(rows: number, frequencies: Frequencies): number {
  return frequencies ? sum(frequencies) : rows;
}

const weightedDot = rowPass('weightedDot', 3, (left: Float64Array, right: Float64Array, weights: Float64Array) => {
  let total = 0;
  for (let row = 0; row < left.length; row++) total += weights[row] * left[row] * right[row];
  return total;
});

export function repeatedDot(left: Float64Array, right: Float64Array, frequencies: Frequencies): number {
  return frequencies ? weightedDot(left, right, frequencies) : dot(left, right);
}

export function repeatedMean(values: Float64Array, frequencies: Frequencies): number {
  return frequencies ? dot(values, frequencies) / sum(frequencies) : mean(values);
}

export function repeatedVariance(values: Float64Array, frequencies: Frequencies): number {
  if (!frequencies) return variance(values);
  const centre = repeatedMean(values, frequencies);
  const deviations = shifted(values, centre);
  // The drift is the rounding error of the mean, which matters beside a large offset.
  const [drift, total] = [dot(deviations, frequencies), sum(frequencies)];
  return Math.max(0, repeatedDot(deviations, deviations, frequencies) - (drift * drift) / total) / (total - 1);
}

/** Each row's weight in a sum of squares, or null where all are 1. */
export function repeatedWeights(weights: Float64Array | null, frequencies: Frequencies): Float64Array | null {
  return weighted(weights, frequencies);
}
