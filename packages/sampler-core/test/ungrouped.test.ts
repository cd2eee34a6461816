import { expect, test } from 'vitest';
import { analyseMixing } from '../dist/index.js';
import { dot, mean, variance } from '../dist/math/vectors.js';
import { data, run, tableWith } from './support/covariate-data.js';

const rows = data.y.length;

test.each(['auto', 'collapsed'])(
  'a regression with no grouping term has its exact posterior under %s',
  async (algorithm) => {
    const model = { formula: 'y ~ x', priors: { sigma: 'flat' } };
    const { converged, parameters, terms, varianceShares } = await run(model, {}, { algorithm, targetEss: 4000 });
    const x = data.x.map((value) => value - mean(data.x));
    const slope = dot(x, data.y) / dot(x, x);
    // With flat priors sigma² is inverse gamma, with shape (rows − 3)/2 and scale half the residual sum of squares.
    const meanVariance = ((rows - 1) * variance(data.y) - slope ** 2 * dot(x, x)) / (rows - 5);
    const [, b, sigma] = parameters;
    expect([converged, terms, varianceShares.map((share) => share.mean)]).toEqual([true, [], [1]]);
    expect(Math.abs(b.mean - slope)).toBeLessThan(4 * b.mcseMean);
    expect(b.sd / Math.sqrt(meanVariance / dot(x, x))).toBeCloseTo(1, 1);
    expect(Math.abs(Math.hypot(sigma.mean, sigma.sd) - Math.sqrt(meanVariance))).toBeLessThan(4 * sigma.mcseMean);
  },
);

test('with no coefficient either, sigma is all that is drawn', async () => {
  const { parameters } = await run({ formula: 'y ~ 0 + offset(x)' });
  const residuals = data.y.map((y, row) => y - data.x[row]);
  expect(parameters.map(({ name }) => name)).toEqual(['sigma']);
  expect(parameters[0].mean / Math.sqrt(dot(residuals, residuals) / rows)).toBeCloseTo(1, 1);
});

test('a count with no grouping term has its exact posterior', async () => {
  // Under a flat prior on the intercept, the rate is gamma with the total count as its shape.
  const [intercept] = (await run({ formula: 'count ~ 1', family: 'poisson' }, {}, { targetEss: 4000 })).parameters;
  const total = rows * mean(data.count);
  expect(Math.abs(intercept.mean - (Math.log(total / rows) - 0.5 / total))).toBeLessThan(4 * intercept.mcseMean);
  expect(intercept.sd * Math.sqrt(total)).toBeCloseTo(1, 1);
});

test('a mixing analysis needs a grouping term', () =>
  expect(() => analyseMixing(tableWith(), { formula: 'y ~ x' })).toThrow(/grouping term/));
