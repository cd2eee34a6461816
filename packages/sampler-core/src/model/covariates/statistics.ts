// What an expression can learn of a column.
import type { Statistic } from '../../formula/recipe.js';
import { ascendingOrder } from '../../math/order.js';
import { observationsIn, repeatedDot, repeatedMean, repeatedVariance, type Frequencies } from '../frequencies.js';

export interface Sample {
  values: Float64Array;
  frequencies: Frequencies;
}

/** As in R, every row that has a value counts, even one that the fit leaves out for lack of something else. */
export function sampleOf(values: Float64Array, frequencies: Frequencies): Sample {
  const counts = (_: number, row: number): boolean =>
    !Number.isNaN(values[row]) && (!frequencies || frequencies[row] > 0);
  return { values: values.filter(counts), frequencies: frequencies && frequencies.filter(counts) };
}

function median({ values, frequencies }: Sample): number {
  const half = observationsIn(values.length, frequencies) / 2;
  const order = ascendingOrder(values);
  let seen = 0;
  const middle = order.findIndex((row) => (seen += frequencies ? frequencies[row] : 1) >= half);
  return seen === half ? (values[order[middle]] + values[order[middle + 1]]) / 2 : values[order[middle]];
}

/** The sample is not empty. */
export function statisticOf(statistic: Statistic, sample: Sample): number {
  const { values, frequencies } = sample;
  const count = observationsIn(values.length, frequencies);
  switch (statistic) {
    case 'mean':
      return repeatedMean(values, frequencies);
    case 'median':
      return median(sample);
    case 'min':
    case 'max':
      return values.reduce((left, right) => Math[statistic](left, right));
    case 'sd':
      return Math.sqrt(repeatedVariance(values, frequencies));
    case 'populationSd':
      return Math.sqrt((repeatedVariance(values, frequencies) * (count - 1)) / count);
    case 'rootMeanSquare':
      return Math.sqrt(repeatedDot(values, values, frequencies) / (count - 1));
  }
}

export function hasDistinct(values: Float64Array, count: number): boolean {
  const seen = new Set<number>();
  return values.some((value) => seen.add(value).size >= count);
}
