import type { Arena } from '../../kernels/arena.js';
import type { Lanes } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import { sum } from '../../math/vectors.js';
import { createLangevin, type Langevin } from './langevin.js';

export interface Thresholds {
  logGaps: Lanes;
  values: Lanes;
  /** For each gap, the weight of the thresholds above it. */
  weightAbove: number[];
  /** By category: sums of the slopes in the upper and the lower threshold, and of their products. */
  sums: Record<'upper' | 'lower' | 'upperSquares' | 'mixed' | 'lowerSquares', Lanes>;
  gradient: Lanes;
  /** A running mean of the information about θ. */
  information: Lanes;
  langevin: Langevin;
  step: Lanes;
  stretchWidth: Lanes;
}

export function createThresholds(arena: Arena, counts: readonly number[]): Thresholds {
  const gaps = counts.length - 2;
  const weights = counts.slice(1).map((count, index) => count + counts[index] + 1);
  const byCategory = (): Lanes => arena.lanes(counts.length);
  return {
    logGaps: arena.lanes(gaps),
    values: arena.lanes(gaps + 1),
    weightAbove: weights.slice(1).map((_, gap) => sum(weights.slice(gap + 1)) / sum(weights)),
    sums: {
      upper: byCategory(),
      lower: byCategory(),
      upperSquares: byCategory(),
      mixed: byCategory(),
      lowerSquares: byCategory(),
    },
    gradient: arena.lanes(gaps + 1),
    information: arena.lanes(triangle(gaps)),
    langevin: createLangevin(arena, gaps),
    step: arena.broadcast([1]),
    stretchWidth: arena.broadcast([1]),
  };
}
