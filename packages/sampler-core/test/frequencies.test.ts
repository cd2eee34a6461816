import { expect, test } from 'vitest';
import { analyseMixing, fit, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { column, data, outline, tableWith } from './support/covariate-data.js';

// The frequencies go with the covariates and the response, so that ignoring them would show.
const times = column((row) => (row % 7 === 0 ? 0 : 1 + 3 * Number(data.x[row] > 0) + 2 * Number(data.y[row] > 1)));
const counted = tableWith({ times });
const repeated = tableFromColumns(
  Object.fromEntries(
    Object.entries(data).map(([name, cells]) => [
      name,
      [...cells].flatMap((cell, row) => Array(times[row]).fill(cell)),
    ]),
  ),
);
const rounded = (value) =>
  JSON.stringify(value).replace(/-?\d+\.\d+(e-?\d+)?/g, (text) => String(Number(Number(text).toPrecision(9))));

test.each([
  { formula: 'y ~ x * sex + (1 + size | g)', weights: 'w' },
  { formula: 'count ~ x * sex + offset(log(dose)) + (1 + size | g)', family: 'poisson' },
])('default priors and units are those of the repeated rows: $formula', (model) => {
  const [got, want] = [buildModel(counted, { ...model, frequencies: 'times' }), buildModel(repeated, model)];
  for (const pick of [
    ({ resolved }) => resolved.priors,
    ({ parameters }) => parameters.map(({ unit }) => unit),
    ({ responseSummary }) => responseSummary.meanInverseSize,
  ])
    expect(rounded(pick(got.outline))).toBe(rounded(pick(want.outline)));
});

test.each([
  [{ formula: 'y ~ x + sex + (1 | g) + (1 | h)', weights: 'w' }, 'auto'],
  [{ formula: 'y ~ x + (1 | g) + (1 | h)' }, 'gibbs'],
  [{ formula: 'y ~ x + (1 + x | g)' }, 'auto'],
  [{ formula: 'hit ~ x + (1 + x || g)', family: 'bernoulli' }, 'auto'],
  [{ formula: 'hit | trials(size) ~ scale(x) + (1 | g)' }, 'auto'],
  [{ formula: 'count ~ x + (1 | g)', family: 'poisson' }, 'auto'],
  [{ formula: 'count ~ sex', family: 'negbinomial' }, 'auto'],
  [{ formula: 'stars ~ x + (1 | g)', family: 'cumulative' }, 'auto'],
])('the posterior is that of the repeated rows: %j under %s', async (model, algorithm) => {
  const sampler = { algorithm, seed: 1, targetEss: 400 };
  const got = await fit(counted, { ...model, frequencies: 'times' }, sampler);
  const want = await fit(repeated, model, sampler);
  got.result.parameters.forEach(({ name, mean, sd, mcseMean }, index) => {
    const other = want.result.parameters[index];
    expect(Math.abs(mean - other.mean), name).toBeLessThan(4.5 * Math.hypot(mcseMean, other.mcseMean));
    expect(Math.abs(Math.log(sd / other.sd)), name).toBeLessThan(0.35);
  });
  got.result.varianceShares.forEach(({ mean, sd }, index) =>
    expect(Math.abs(mean - want.result.varianceShares[index].mean)).toBeLessThanOrEqual(0.3 * sd),
  );
  expect(got.levels.map(({ counts }) => counts)).toEqual(want.levels.map(({ counts }) => counts));
  expect(got.result.model.frequencies).toBe('times');
});

test('a mixing analysis counts repeated rows', () => {
  const model = { formula: 'y ~ (1 | g) + (1 | h)' };
  const got = analyseMixing(counted, { ...model, frequencies: 'times' });
  expect(got.collapsed.rate).toBeCloseTo(analyseMixing(repeated, model).collapsed.rate, 6);
});

test.each([-1, 0.5])('the frequency %d is refused by its row', (wrong) => {
  const model = { formula: 'y ~ (1 | g)', frequencies: 'times' };
  expect(() => outline(model, { times: times.with(4, wrong) })).toThrow(/Row 5 .*whole number/);
});
