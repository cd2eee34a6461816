// The fixed effects and thresholds as functions of γ, and their normal priors.
import type { Lanes } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import type { Location } from '../../model/fixed-effects.js';

export function locationValue(
  { row, threshold }: Location,
  fixed: Lanes,
  thresholds: Lanes | null,
  lane: number,
): number {
  let value = threshold === null || !thresholds ? 0 : thresholds[2 * threshold + lane];
  for (let column = 0; column < row.length; column++) value += row[column] * fixed[2 * column + lane];
  return value;
}

/** The priors as a packed system of the given size: the precision Λ of γ, and then Λ times its mean. */
export function priorSystem(locations: readonly Location[], size: number): Float64Array {
  const system = new Float64Array(triangle(size + 1));
  for (const { row, mean, precision } of locations) {
    row.forEach((weight, i) => {
      if (weight * precision === 0) return;
      for (let j = 0; j <= i; j++) system[triangle(i) + j] += precision * weight * row[j];
      system[triangle(size) + i] += precision * weight * mean;
    });
  }
  return system;
}
