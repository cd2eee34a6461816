import { expect, test } from 'vitest';
import { summariseDraws } from '../dist/index.js';
import { randomSource } from './support/designs.js';

function autoregression(length, coefficient, innovation) {
  let value = 0;
  return Float64Array.from({ length }, (_, i) => (value = coefficient * value + innovation(i + 1)));
}

const smooth = [1, 2, 3].map((c) =>
  autoregression(201, 0.6, (i) => ((i * i * (c + 6) + i * 13) % 101) / 101 - 0.5).map((value) => value + 0.05 * c),
);
const walks = smooth.map((chain) => autoregression(201, 1, (i) => chain[i - 1]));

// The expected values are what R's posterior 1.4.0 gives for the same series.
test.each([
  ['chains of odd length', smooth, [204.246849115, 426.092405541, 1.01255243536, 0.0224078178685]],
  [
    'ties',
    smooth.map((chain) => chain.map((value) => Math.round(2 * value))),
    [260.389712315, 358.337774248, 1.00715923342, 0.044664702319],
  ],
  [
    'chains that do not mix',
    walks.map((walk) =>
      Float64Array.from([
        ...walk,
        ...walk.toReversed().map((value) => value + walks[0][200]),
        ...walk.map((value) => 2 * value),
      ]),
    ),
    [4.02769650732, 11.2028870643, 2.09743976669, 5.18912683882],
  ],
])('the diagnostics of %s are those of posterior', (_, chains, expected) => {
  const { essBulk, essTail, rhat, mcseMean } = summariseDraws(chains);
  [essBulk, essTail, rhat, mcseMean].forEach((value, index) => expect(value / expected[index]).toBeCloseTo(1, 8));
});

test.each([0, 0.5, 0.98])('an AR(1) with coefficient %d has the ESS N (1 − ρ)/(1 + ρ)', (coefficient) => {
  const random = randomSource(1);
  const { essBulk, rhat } = summariseDraws([0, 1, 2, 3].map(() => autoregression(100_000, coefficient, random.normal)));
  expect(Math.abs(essBulk / ((400_000 * (1 - coefficient)) / (1 + coefficient)) - 1)).toBeLessThan(0.2);
  expect(rhat).toBeLessThan(1.01);
});

test('quantiles are exact beside an outlier that swamps the sort keys', () => {
  const values = Float64Array.from({ length: 101 }, (_, i) => (i === 50 ? 1e30 : (i * 37) % 101));
  const sorted = values.toSorted();
  expect(summariseDraws([values])).toMatchObject({ q5: sorted[5], median: sorted[50], q95: sorted[95] });
});

test('a constant has no diagnostics', () => {
  const summary = summariseDraws([new Float64Array(50).fill(0.1), new Float64Array(50).fill(0.1)]);
  expect(summary).toEqual({
    mean: 0.1,
    sd: 0,
    q5: 0.1,
    median: 0.1,
    q95: 0.1,
    mcseMean: null,
    essBulk: null,
    essTail: null,
    rhat: null,
  });
});
