import { expect, test } from 'vitest';
import { quantile } from '../dist/diagnostics/chains.js';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { mean, variance } from '../dist/math/vectors.js';
import { tailQuantile } from '../dist/summary/tail-quantile.js';
import { randomSource } from './support/designs.js';

const random = randomSource(1);

test.each<[string, () => number]>([
  ['normal', () => random.normal()],
  ['skewed', () => Math.exp(3 * random.normal())],
  ['tied', () => Math.round(random.normal())],
  ['barely distinct', () => 1e6 + random.normal()],
  ['constant', () => 2],
])('the tail quantiles of %s draws are those of a sort', (_, draw) => {
  const arena = new Arena();
  const kernels = simdKernels(arena.memory);
  for (let length = 200; length < 1500; length += 37) {
    const draws = arena.uninitialisedFloats(length);
    draws.set(Array.from(draws, draw));
    for (const [side, probability] of [
      [-1, 0.05],
      [1, 0.95],
    ]) {
      const found = tailQuantile(kernels, draws, side, mean(draws), Math.sqrt(variance(draws)));
      expect(found).toBeCloseTo(quantile(draws.toSorted(), probability), 8);
    }
  }
});
