import { expect, test } from 'vitest';
import { data, run } from './support/covariate-data.js';
import { average } from './support/statistics.js';

test('a bernoulli response may be 0/1, true/false or two labels', async () => {
  const model = { formula: 'hit ~ x + (1 | g)', family: 'bernoulli' };
  const recoded = (no, yes, options) =>
    run({ ...model, ...options }, { hit: data.hit.map((hit) => (hit ? yes : no)) }, { draws: 20, warmup: 20 });
  const results = [
    await recoded(0, 1),
    await recoded(false, true),
    await recoded('no', 'yes'),
    await recoded('left', 'bought', { success: 'bought' }),
  ];
  expect(results.map(({ model: { success } }) => success)).toEqual(['1', 'true', 'yes', 'bought']);
  for (const { parameters } of results) expect(parameters[1].mean).toBe(results[0].parameters[1].mean);
  expect(results[2].warnings.map(({ code }) => code)).toContain('success_label');
});

test('a category that never occurs keeps its threshold, and is reported', async () => {
  const result = await run(
    { formula: 'stars ~ x + (1 | g)', family: 'cumulative' },
    { stars: data.stars.map((stars) => (stars === 3 ? 4 : stars)) },
  );
  expect(result).toMatchObject({ converged: true, model: { categories: [1, 2, 3, 4, 5] } });
  expect(result.warnings).toContainEqual({ code: 'unobserved_category', message: expect.stringContaining('"3"') });
  expect(result.parameters[2].mean - result.parameters[1].mean).toBeLessThan(0.05);
});

test('shares of variance are on the latent scale', async () => {
  const shares = async (model) =>
    (await run({ ...model, priors: { sd: 'constant(0.5)', cor: 'constant(0.4)' } }, {}, { draws: 10, warmup: 0 }))
      .varianceShares[0].mean;
  const slopeVariance = 0.25 * average(data.x.map((x) => 1 + 0.8 * x + x * x));
  expect(await shares({ formula: 'hit ~ (x | g)', family: 'bernoulli' })).toBeCloseTo(
    slopeVariance / (slopeVariance + Math.PI ** 2 / 3),
    10,
  );
  expect(await shares({ formula: 'stars ~ (1 | g)', family: 'cumulative', link: 'probit' })).toBeCloseTo(0.2, 10);
  expect(await shares({ formula: 'count ~ (1 | g)', family: 'poisson' })).toBeCloseTo(
    0.25 / (0.25 + Math.log(1 + 1 / average(data.count))),
    10,
  );
});

test.each(['collapsed', 'gibbs'])('%s refuses slopes and other families', async (algorithm) => {
  await expect(run({ formula: 'y ~ (x | g)' }, {}, { algorithm })).rejects.toThrow(/Use "auto"/);
  await expect(run({ formula: 'count ~ (1 | g)', family: 'poisson' }, {}, { algorithm })).rejects.toThrow(/Use "auto"/);
});
