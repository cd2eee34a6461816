import { expect, test } from 'vitest';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { randomFrom } from '../dist/random/random.js';
import { createStreams } from '../dist/random/streams.js';
import {
  createEllipse,
  jumpToReference,
  learnEllipse,
  observePoint,
  sliceEllipse,
} from '../dist/samplers/gaussian/slopes/ellipse.js';
import { laplaceAt } from '../dist/samplers/gaussian/slopes/laplace.js';
import { Z_LIMIT, zScore } from './support/dense-posterior.js';

const DRAWS = 100_000;

test.each([
  ['an elliptical slice', sliceEllipse, 2],
  ['a jump', jumpToReference, 4],
])('%s is exact for a skewed density, about a reference of the wrong centre and shape', (_, move, rounds) => {
  const arena = new Arena();
  const random = randomFrom(simdKernels(arena.memory), createStreams(arena, 1, 1)[0]);
  const [ellipse, point] = [createEllipse(arena, 2), arena.lanes(2)];
  for (let seen = 0; seen < 10; seen++) {
    random.fillNormal(point);
    for (const lane of [0, 1]) point[2 + lane] -= point[lane];
    observePoint(ellipse, point);
  }
  learnEllipse(ellipse);

  // eˣ is Gamma(2), and y is N(x, 1).
  const logDensity = (at, out) => {
    for (const lane of [0, 1]) out[lane] = 2 * at[lane] - Math.exp(at[lane]) - 0.5 * (at[2 + lane] - at[lane]) ** 2;
  };
  const draws = Array.from({ length: DRAWS }, () => {
    move(ellipse, random, point, rounds, logDensity);
    return [...point];
  });
  for (const lane of [0, 1]) {
    const moments = [
      [(at) => Math.exp(at[lane]), 2],
      [(at) => Math.exp(2 * at[lane]), 6],
      [(at) => (at[2 + lane] - at[lane]) ** 2, 1],
    ];
    for (const [quantity, expected] of moments) {
      const { z, error } = zScore(Float64Array.from(draws, quantity), expected);
      expect(Math.abs(z)).toBeLessThan(Z_LIMIT);
      expect(error).toBeLessThan(0.02 * expected);
    }
  }
});

test("Laplace's approximation finds a Gaussian from anywhere, and none at a saddle", () => {
  // In the first lane x is N(1, 4) and y is N(x, 1).
  const [gaussian, saddle] = laplaceAt(Float64Array.of(3, 3, -2, -2), ([x, u, y, v], out) =>
    out.set([-((x - 1) ** 2) / 8 - (y - x) ** 2 / 2, 3 * u * v - u * u - v * v]),
  );
  expect([...gaussian.mean, ...gaussian.covariance.flat()]).toEqual(
    [1, 1, 4, 4, 4, 5].map((value) => expect.closeTo(value, 6)),
  );
  expect(saddle).toBeNull();
});
