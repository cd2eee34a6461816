// Where most of a sample lies, whatever a few of its values do.
import { NORMAL_Q95 } from '../../math/normal-quantile.js';
import { selectQuantile } from '../../math/selection.js';

export function median(values: Float64Array): number {
  return selectQuantile(values.slice(), 0.5);
}

/** The standard deviation of a normal distribution that has as much within the same distance as their nearest 90%. */
export function bulkSpread(deviations: Float64Array): number {
  const rank = Math.floor(0.9 * (deviations.length - 1));
  return selectQuantile(deviations.map(Math.abs), rank / (deviations.length - 1) || 0) / NORMAL_Q95;
}

export function bulkOf(values: Float64Array): { centre: number; spread: number } {
  const centre = median(values);
  return { centre, spread: bulkSpread(values.map((value) => value - centre)) };
}
