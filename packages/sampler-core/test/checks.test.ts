import { expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { familyNamed } from '../dist/families/index.js';
import { CENTRE } from '../dist/summary/checks/draws.js';
import { leastLikelyRows } from '../dist/summary/checks/scan.js';
import { randomSource } from './support/designs.js';
import { drawResponse } from './support/responses.js';

const SAMPLER = { seed: 1, chains: 2, warmup: 60, draws: 60 };
const FORMULA = 'y ~ x + (1 | user) + (1 | item)';

/** `change` may replace a row's response, and gets a function that draws it again at another predictor. */
function simulate(kind, change = (y) => y, { rows = 400, users = 25 } = {}) {
  const random = randomSource(3);
  const [ofUser, ofItem] = [users, 8].map((levels) => Array.from({ length: levels }, () => 0.5 * random.normal()));
  const data = { user: [], item: [], x: [], n: [], y: [] };
  for (let row = 0; row < rows; row++) {
    const [user, item, x] = [row % users, random.below(8), random.normal()];
    const predictor = (kind.level ?? 0) + ofUser[user] + ofItem[item] + 0.4 * x;
    const parameters = { sigma: 0.5, shape: 4, trials: kind.trials ? 20 : 1, thresholds: [-1, 0, 1.5] };
    const draw = (shift = 0) => drawResponse(random, kind, predictor + shift, parameters);
    const cells = { user, item, x, n: 20, y: change(draw(), { row, random, draw }) };
    for (const name of Object.keys(data)) data[name].push(cells[name]);
  }
  return data;
}

async function check(data, { family, trials, priors, frequencies, formula = FORMULA } = {}) {
  const { result } = await fit(tableFromColumns(data), { formula, family, trials, priors, frequencies }, SAMPLER);
  const failed = result.checks.filter(({ passed }) => !passed);
  for (const { observed, upper } of failed) expect(observed).toBeGreaterThan(upper);
  const messages = failed.map(({ name }) => [name, result.warnings.find(({ code }) => code === name).message]);
  return { checks: result.checks, failed: Object.fromEntries(messages) };
}

const GAUSSIAN = { family: 'gaussian', level: 5 };
const POISSON = { family: 'poisson', level: 2 };
const BINOMIAL = { family: 'binomial', trials: 'n' };
const NEGBINOMIAL = { family: 'negbinomial', level: 2 };

test.each([GAUSSIAN, POISSON, BINOMIAL, NEGBINOMIAL, { family: 'bernoulli' }, { family: 'cumulative' }])(
  'a right $family model passes, with a dispersion within three standard errors of 1',
  async (kind) => {
    const { checks, failed } = await check(simulate(kind), kind);
    expect(failed).toEqual({});
    const hasZeros = !['gaussian', 'cumulative'].includes(kind.family);
    expect(checks.map(({ name }) => name)).toEqual([
      'outliers',
      'overdispersion',
      ...(hasZeros ? ['excess_zeros'] : []),
    ]);
    expect(Math.abs(checks[1].observed - 1)).toBeLessThan(3 * Math.sqrt(2 / 400));
  },
);

test.each([
  [POISSON, /negbinomial/],
  [BINOMIAL, /beta_binomial/],
])('overdispersion in $family is found, and is not taken for outliers', async (kind, remedy) => {
  const { failed } = await check(
    simulate(kind, (_, { random, draw }) => draw(0.9 * random.normal())),
    kind,
  );
  expect(failed.overdispersion).toMatch(remedy);
  expect(failed.outliers).toBeUndefined();
});

test('the dispersion is the ratio of the variances', async () => {
  const { checks } = await check(simulate(GAUSSIAN, undefined, { rows: 1000 }), {
    priors: { sigma: 'constant(0.25)' },
  });
  expect(checks[1]).toMatchObject({ passed: false, observed: expect.closeTo(4, 0) });
});

test.each([POISSON, BINOMIAL])('excess zeros in $family are found', async (kind) => {
  const data = simulate(kind, (y, { random }) => (random.uniform() < 0.2 ? 0 : y));
  const { checks, failed } = await check(data, kind);
  expect(failed.excess_zeros).toMatch(/is 0 in \d+% of the rows/);
  expect(checks[2].observed).toBeCloseTo(data.y.filter((y) => y === 0).length / 400, 10);
});

test.each([
  [368, undefined],
  [100, expect.stringMatching(/is 0 in 37% of the rows, where, from how many are 0 or 1, the model expects 2\d%/)],
])('as many zeros as expected are judged beside %d ones', async (ones, fault) => {
  // With its mean held at 1, a Poisson count is 0 in 368 rows of 1,000, and 1 in as many.
  const y = Array.from({ length: 1000 }, (_, row) => (row < 368 ? 0 : row < 368 + ones ? 1 : 2));
  const model = { formula: 'y ~ 1', family: 'poisson', priors: { Intercept: 'normal(0, 0.001)' } };
  expect((await check({ y }, model)).failed.excess_zeros).toEqual(fault);
});

test("excess zeros are found where a negative binomial's shape has widened to meet them", async () => {
  const kind = { family: 'negbinomial', level: 1.5 };
  const data = simulate(kind, (y, { random }) => (random.uniform() < 0.3 ? 0 : y), { rows: 1000 });
  expect((await check(data, kind)).failed.excess_zeros).toMatch(/is 0 in .*zero_inflated_negbinomial/);
  expect((await check(data, { family: 'zero_inflated_negbinomial' })).failed).toEqual({});
});

test.each([
  ['a measurement', 999, GAUSSIAN, {}],
  ['a count', 999, POISSON, {}],
  ['a count whose family has a long tail', 999, NEGBINOMIAL, {}],
  ['a count among 40', 999, POISSON, { rows: 40, users: 8 }],
  ['one of 30 rows', 999, GAUSSIAN, { rows: 30, users: 6 }],
  ['one of far more rows than are sampled', 999, GAUSSIAN, { rows: 50_000 }],
])('%s coded %d is named, and no other row', async (_, code, kind, size) => {
  const { failed } = await check(
    simulate(kind, (y, { row }) => (row === 17 ? code : y), size),
    kind,
  );
  expect(failed.outliers).toContain(`drives the answer: row 18 (y is ${code}).`);
});

test('outliers are named by their rows in the table, even where there are enough to hide each other', async () => {
  const data = simulate(GAUSSIAN, (y, { row }) => (row === 0 ? null : row % 21 === 20 ? -99 : y));
  const { outliers } = (await check(data)).failed;
  expect([...outliers.matchAll(/row (\d+) \(y is -99\)/g)].map(([, row]) => row % 21)).toEqual([0, 0, 0, 0, 0]);
  expect(outliers).toContain('and 14 more');
});

test('an outlier that a level of its own absorbs is found', async () => {
  const data = simulate(GAUSSIAN);
  [data.user[17], data.y[17]] = ['alone', 999];
  expect((await check(data)).failed.outliers).toContain('row 18 (y is 999)');
});

test('a far covariate is an outlier only if the other rows disagree with its slope', async () => {
  const data = simulate(GAUSSIAN);
  data.y[17] += 0.4 * (999 - data.x[17]);
  data.x[17] = 999;
  expect((await check(data)).failed).toEqual({});
  data.y[17] = 5;
  expect((await check(data)).failed.outliers).toContain('row 18 (x is 999)');
});

test('one star among fives is no outlier, and nor are rows that their levels all but fit', async () => {
  const stars = simulate(GAUSSIAN, (_, { random }) => (random.uniform() < 0.01 ? 1 : 5));
  expect((await check(stars)).failed).toEqual({});
  const sparse = simulate(GAUSSIAN, (y, { row }) => y + 20 * Math.sin(row % 380), { users: 380 });
  expect((await check(sparse)).failed).toEqual({});
});

test('a row counts as often as its frequency says', async () => {
  const table = (far) => ({
    user: [...'aaaabbbb'],
    y: [-3, -1, 1, 3, -3, -1, 1, 3],
    f: [far, 900, 900, far, far, 900, 900, far],
  });
  const model = { formula: 'y ~ (1 | user)', frequencies: 'f', priors: { sigma: 'constant(1)' } };
  expect((await check(table(1), model)).failed).toEqual({});
  const { checks } = await check(table(100), model);
  expect(checks[1].passed).toBe(false);
  expect(Math.abs(checks[1].observed - 1.8)).toBeLessThan(0.2);
});

test('so does a count in a table of frequencies', async () => {
  const poisson = [1353, 2707, 2707, 1804, 902, 361, 120, 34];
  const table = (f) => ({ y: [...poisson.keys()], f });
  const model = { formula: 'y ~ 1', family: 'poisson', frequencies: 'f' };
  expect((await check(table(poisson), model)).failed).toEqual({});
  const { checks } = await check(table(poisson.with(0, 6353)), model);
  expect(checks[2]).toMatchObject({ passed: false, observed: expect.closeTo(6353 / 14_988, 2) });
});

test.each([
  ['bernoulli', 'logit', []],
  ['poisson', 'log', []],
  ['gaussian', 'identity', [0.8]],
  ['negbinomial', 'log', [3]],
])('the least likely %s rows are those that a look at every row finds', (family, link, own) => {
  const random = randomSource(5);
  const predictors = Float64Array.from({ length: 5000 }, () => 2 * random.normal());
  const response = predictors.map(() => random.below(family === 'bernoulli' ? 2 : 6));
  const { predictive } = familyNamed(family);
  const parameters = own.map((value) => new Float64Array(CENTRE + 1).fill(value));
  const row = { predictor: new Float64Array(CENTRE + 1), size: 1, parameters, thresholds: [], model: { link } };
  const densities = predictors.map((predictor, index) => {
    row.predictor[CENTRE] = predictor;
    return predictive.logDensity(row, CENTRE, response[index]);
  });
  const predict = (first, target) => target.map((_, index) => predictors[first + index]);
  expect(
    leastLikelyRows({ response, sizes: null }, { row, predictive }, predict, 50).map(({ index }) => index),
  ).toEqual([...densities.keys()].sort((left, right) => densities[left] - densities[right]).slice(0, 50));
});
