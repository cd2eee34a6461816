import { expect, test } from 'vitest';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { randomFrom } from '../dist/random/random.js';
import { createStreams } from '../dist/random/streams.js';
import { createGuide, quantileSlice } from '../dist/samplers/shared/quantile-slice.js';
import { Z_LIMIT, zScore } from './support/dense-posterior.js';

const DRAWS = 100_000;

test.each([
  { name: 'about right', centre: 0.4, deviation: 0.6, width: 16 },
  { name: 'too narrow and to one side', centre: 2, deviation: 0.2, width: 16 },
  { name: 'too wide, within a short interval', centre: -3, deviation: 30, width: 3 },
])('a quantile slice is exact for a skewed density, with a guide that is $name', ({ centre, deviation, width }) => {
  const arena = new Arena();
  const random = randomFrom(simdKernels(arena.memory), createStreams(arena, 1, 1)[0]);
  const [guide, point, widths] = [createGuide(arena), arena.lanes(1), arena.broadcast([width])];
  guide.centre.fill(centre);
  guide.deviation.fill(deviation);

  // eˣ is Gamma(2).
  let reach = 0;
  const logDensity = (at, out) => {
    reach = Math.max(reach, Math.abs(at[0] - point[0]));
    for (const lane of [0, 1]) out[lane] = 2 * at[lane] - Math.exp(at[lane]);
  };
  const draws = Array.from({ length: DRAWS }, () => {
    quantileSlice(random, point, widths, guide, logDensity);
    return [...point];
  });
  expect(reach).toBeLessThanOrEqual(width);
  for (const lane of [0, 1]) {
    const moments = [
      [(at) => Math.exp(at[lane]), 2],
      [(at) => Math.exp(2 * at[lane]), 6],
      [(at) => Number(at[lane] < 0), 1 - 2 / Math.E],
    ];
    for (const [quantity, expected] of moments) {
      const { z, error } = zScore(Float64Array.from(draws, quantity), expected);
      expect(Math.abs(z)).toBeLessThan(Z_LIMIT);
      expect(error).toBeLessThan(0.02 * expected);
    }
  }
});
