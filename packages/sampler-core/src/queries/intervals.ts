// Summaries of one quantity's joint draws.
import { selectQuantile } from '../math/selection.js';
import { mean, variance } from '../math/vectors.js';

export interface Interval {
  mean: number;
  sd: number;
  lower: number;
  upper: number;
}

export function meanAndSd(values: Float64Array): { mean: number; sd: number } {
  return { mean: mean(values), sd: Math.sqrt(variance(values)) || 0 };
}

/** It reorders `values`. */
export function centralInterval(values: Float64Array, probability: number): Interval {
  const { mean: centre, sd } = meanAndSd(values);
  return {
    mean: centre,
    sd,
    lower: selectQuantile(values, (1 - probability) / 2),
    upper: selectQuantile(values, (1 + probability) / 2),
  };
}
