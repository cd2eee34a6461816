import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { checkComparable, planScoring, rankFits, readOutcome, scoreRows } from '../dist/entries/score.js';
import { variance } from '../dist/math/vectors.js';
import { readOwnRows } from '../dist/queries/design/own-rows.js';
import { evaluate } from '../dist/queries/evaluate.js';
import { describeOutcome } from '../dist/queries/leave-one-out/outcome.js';
import { fitPareto, smoothLeaveOneOut } from '../dist/queries/leave-one-out/pareto.js';
import { LineIntegral } from '../dist/queries/leave-one-out/quadrature.js';
import { seededRandom } from '../dist/random/seeded.js';
import { times } from './support/lists.js';
import { fitRows, tableOf } from './support/rows.js';
import { sum } from './support/statistics.js';

async function scored(rows, model, id = 'a', draws = undefined) {
  const plan = planScoring(await fitRows(rows, model, draws), tableOf(rows));
  scoreRows({ plan, from: 0, to: plan.design.rows, milliseconds: Infinity });
  return { fit: id, dataset: 'd', converged: true, outcome: plan.outcome, scores: plan.scores, plan };
}

describe('Pareto smoothing', () => {
  test.each([-0.3, 0.2, 0.9])('finds the shape %d and the scale of a generalised Pareto', (shape) => {
    const excesses = Float64Array.from(times(5000, (i) => (2 * ((1 - (i + 0.5) / 5000) ** -shape - 1)) / shape));
    expect(fitPareto(excesses).shape).toBeCloseTo(shape, 2);
    expect(fitPareto(excesses).scale).toBeCloseTo(2, 1);
  });

  test('gives the mean of lognormal ratios, and tells a heavy tail', () => {
    const random = seededRandom(1);
    const mild = smoothLeaveOneOut(Float64Array.from(times(20_000, () => random.normal() - 3)));
    expect(mild.logDensity).toBeCloseTo(-3.5, 1);
    expect(mild.logMeanDensity).toBeCloseTo(-2.5, 1);
    expect(mild.shape).toBeLessThan(0.5);
    expect(
      smoothLeaveOneOut(Float64Array.from(times(4000, () => 1.2 * Math.log(random.uniform())))).shape,
    ).toBeGreaterThan(0.9);
  });
});

test.each([
  ['a distant normal', (t) => -0.5 * (t - 30) ** 2, Math.sqrt(2 * Math.PI)],
  ['a narrow normal', (t) => -0.5 * (t / 0.01) ** 2, 0.01 * Math.sqrt(2 * Math.PI)],
  ['half of a wide normal', (t) => -0.5 * (t / 10) ** 2 - Math.log1p(Math.exp(-t)), 5 * Math.sqrt(2 * Math.PI)],
  ['a skewed hump', (t) => t - Math.exp(t), 1],
  ["Student's t", (t) => -2 * Math.log1p((t * t) / 3), (Math.sqrt(3) * Math.PI) / 2],
])('the quadrature integrates %s', (_, logIntegrand, exact) => {
  expect(new LineIntegral(logIntegrand).logIntegral(1)).toBeCloseTo(Math.log(exact), 2);
});

test('every row has its exact Gaussian score, where two crossed factors and a slope are all sparse', async () => {
  const random = seededRandom(2);
  const [users, slopes, items] = [3, 1, 2].map((sd) => times(80, () => sd * random.normal()));
  const rows = times(120, (i) => {
    const [user, item, x, w] = [i % 80, Math.floor(70 * random.uniform()), random.normal(), 1 + (i % 3)];
    return {
      user,
      item,
      x,
      w,
      y: users[user] + x * slopes[user] + items[item] + (0.3 * random.normal()) / Math.sqrt(w),
    };
  });
  const priors = {
    Intercept: 'normal(0, 5)',
    sigma: 'constant(0.3)',
    sd_user__Intercept: 'constant(3)',
    sd_user__x: 'constant(1)',
    sd_item__Intercept: 'constant(2)',
  };
  const { scores } = await scored(rows, { formula: 'y ~ (1 + x || user) + (1 | item)', weights: 'w', priors });

  const covariance = (a, b) =>
    25 + (a.user === b.user) * (9 + a.x * b.x) + (a.item === b.item) * 4 + ((a === b) * 0.09) / a.w;
  const precision = inverse(new Matrix(rows.map((a) => rows.map((b) => covariance(a, b)))));
  const pulls = precision.mmul(Matrix.columnVector(rows.map(({ y }) => y))).to1DArray();
  const errors = pulls.map((pull, i) => {
    const own = precision.get(i, i);
    return scores.leftOut[i] - 0.5 * (Math.log(own / (2 * Math.PI)) - pull ** 2 / own);
  });
  const trusted = errors.filter((_, i) => !scores.isUnreliable[i]);
  expect(trusted.length).toBeGreaterThan(114);
  expect(Math.max(...trusted.map(Math.abs))).toBeLessThan(0.3);
  expect(Math.abs(sum(trusted))).toBeLessThan(1.5);
});

const RESPONSES = {
  gaussian: (eta, random) => eta + 0.4 * random.normal(),
  bernoulli: (eta, random) => Number(random.uniform() * (1 + Math.exp(-2 * eta)) < 1),
  poisson: (eta, random) => Math.round(Math.exp(2 + eta) * (1 + 0.2 * random.uniform())),
  student: (eta, random) => eta + 0.4 * random.normal(),
  cumulative: (eta, random) => Math.max(1, Math.min(3, Math.round(2 + eta + 0.5 * random.normal()))),
};

test.each(Object.keys(RESPONSES))(
  '%s scores agree with really leaving each row out, or are reported as unreliable',
  async (family) => {
    const random = seededRandom(3);
    const effects = times(9, () => 1.2 * random.normal());
    const rows = times(15, (i) => ({ g: i % 9, y: RESPONSES[family](effects[i % 9], random) }));
    const model = { formula: 'y ~ (1 | g)', family, priors: { sd: 'normal(0, 3)', Intercept: 'normal(0, 3)' } };
    // With a row or two a level, student's sigma has a fifth of the effective draws that the others' parameters have.
    const draws = family === 'student' ? 5000 : 1000;
    const { scores } = await scored(rows, model, 'a', draws);
    const errors = [];
    expect(sum(scores.isUnreliable)).toBeLessThan(3);
    for (const [i, row] of rows.entries()) {
      if (scores.isUnreliable[i]) continue;
      const without = await fitRows(rows.toSpliced(i, 1), model, draws);
      errors.push(scores.leftOut[i] - evaluate(without, tableOf([row]), 0.9).logScore);
    }
    // Most of this allowance is the refits' own Monte Carlo error.
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.15);
    expect(Math.abs(sum(errors))).toBeLessThan(0.5);
  },
);

describe('the scores of fits', () => {
  const random = seededRandom(4);
  const effects = times(40, () => random.normal());
  const rows = times(100, (i) => ({
    g: i % 40,
    x: random.normal(),
    n: 1 + (i % 3),
    rare: i === 7 ? 'b' : 'a',
    y: Math.exp(3 + effects[i % 40] + 0.3 * random.normal()),
  })).map((row) => ({ ...row, logy: Math.log(row.y), count: Math.round(row.y) }));

  test('a row with a frequency counts as that many rows, of which one is left out', async () => {
    const model = { formula: 'logy ~ (1 | g)' };
    const [short] = rankFits([await scored(rows, { ...model, frequencies: 'n' })]).fits;
    const [long] = rankFits([
      await scored(
        rows.flatMap((row) => times(row.n, () => row)),
        model,
      ),
    ]).fits;
    for (const field of ['elpd', 'pLoo']) expect(Math.abs(short[field] - long[field])).toBeLessThan(1.5);
    expect(short.se / long.se).toBeCloseTo(1, 1);
  });

  test('a transformed response is scored on the scale of its column', async () => {
    const [plain, logged] = [
      await scored(rows, { formula: 'y ~ (1 | g)' }),
      await scored(rows, { formula: 'log(y) ~ (1 | g)' }, 'b'),
    ];
    checkComparable([plain, logged]);
    const { fits, warnings } = rankFits([plain, logged]);
    const [ofLogs] = rankFits([await scored(rows, { formula: 'logy ~ (1 | g)' })]).fits;
    expect(fits.map((score) => score.fit)).toEqual(['b', 'a']);
    expect(fits[0].elpd).toBeCloseTo(ofLogs.elpd - sum(rows.map(({ logy }) => logy)), 3);
    expect(fits[1].elpdDifference).toBeCloseTo(fits[1].elpd - fits[0].elpd, 6);
    expect(warnings.map(({ code }) => code)).toContain('transformed_response');
  });

  test.each([
    ['scale(y)', () => 1 / Math.sqrt(variance(rows.map(({ y }) => y)))],
    ['I(-1000 / y)', (y) => 1000 / y ** 2],
    ['I((y^0.3 - 1) / 0.3)', (y) => y ** -0.7],
    ['log1p(sqrt(y))', (y) => 1 / (2 * Math.sqrt(y) + 2 * y)],
  ])('%s is undone by its slope', (response, slope) => {
    const table = tableOf(rows);
    const { stretches } = describeOutcome(readOwnRows({ formula: `${response} ~ (1 | g)` }, table), table);
    expect([...stretches]).toEqual(rows.map(({ y }) => expect.closeTo(Math.log(slope(y)), 9)));
  });

  test('a lognormal fit scores as a Gaussian one of log(y) does', async () => {
    const priors = { Intercept: 'flat', sd: 'normal(0, 2)', sigma: 'normal(0, 2)' };
    const fits = [
      await scored(rows, { formula: 'y ~ (1 | g)', family: 'lognormal', priors }),
      await scored(rows, { formula: 'log(y) ~ (1 | g)', priors }, 'b'),
    ];
    checkComparable(fits);
    expect(rankFits(fits).fits[1].elpdDifference).toBeGreaterThan(-1);
  });

  test('every family is known to give either probabilities or densities', () => {
    const table = tableOf(rows.map(({ g, count, y, n }) => ({ g, count, n: count + n, share: y / 9999, yes: n % 2 })));
    const isDiscrete = (response, family, trials) =>
      readOutcome({ formula: `${response} ~ (1 | g)`, family, trials }, table).isDiscrete;
    for (const family of ['gaussian', 'student', 'lognormal', 'gamma', 'beta'])
      expect(isDiscrete('share', family), family).toBe(false);
    for (const family of [
      'bernoulli',
      'cumulative',
      'negbinomial',
      'zero_inflated_poisson',
      'zero_inflated_negbinomial',
    ])
      expect(isDiscrete('yes', family), family).toBe(true);
    for (const family of ['binomial', 'beta_binomial']) expect(isDiscrete('count', family, 'n'), family).toBe(true);
  });

  test('a row that alone decides a coefficient is named, by its place in the table', async () => {
    const { fits, warnings } = rankFits([
      await scored([{ ...rows[0], logy: null }, ...rows], { formula: 'logy ~ rare + (1 | n)' }),
    ]);
    expect(fits[0]).toMatchObject({ unreliableRows: 1, firstUnreliableRows: [9] });
    expect(warnings).toEqual([{ code: 'unreliable_rows', message: expect.stringContaining('1 row of 100 (9)') }]);
  });

  test('how the rows are cut into stretches changes nothing', async () => {
    const { plan, scores } = await scored(rows, { formula: 'logy ~ (1 | g)' });
    const whole = [...scores.leftOut];
    scores.leftOut.fill(0);
    for (let from = 0; from < rows.length;) from = scoreRows({ plan, from, to: rows.length, milliseconds: 0 });
    expect([...scores.leftOut]).toEqual(whole);
  });

  const entrant = (formula, { family = 'gaussian', data = rows, dataset = 'd' } = {}) => ({
    fit: formula,
    dataset,
    outcome: readOutcome({ formula, family }, tableOf(data)),
  });
  const holed = rows.map((row, i) => ({ ...row, x: i === 3 ? null : row.x, n: i === 4 ? null : row.n }));

  test.each([
    [
      /100 rows and 99 rows.*complete/,
      entrant('y ~ (1 | g)', { data: holed }),
      entrant('y ~ x + (1 | g)', { data: holed }),
    ],
    [/different rows/, entrant('y ~ n + (1 | g)', { data: holed }), entrant('y ~ x + (1 | g)', { data: holed })],
    [/their order/, entrant('y ~ (1 | g)'), entrant('y ~ (1 | g)', { data: rows.toReversed(), dataset: 'e' })],
    [/abs\(logy - 3\) cannot be turned back/, entrant('logy ~ (1 | g)'), entrant('abs(logy - 3) ~ (1 | g)')],
    [/one predicts y and the other logy/, entrant('y ~ (1 | g)'), entrant('logy ~ (1 | g)')],
    [
      /poisson.*probability.*gaussian.*density/,
      entrant('count ~ (1 | g)'),
      entrant('count ~ (1 | g)', { family: 'poisson' }),
    ],
  ])('are not compared, because of %s', (reason, ...entrants) => {
    expect(() => checkComparable(entrants)).toThrow(reason);
  });

  test('are compared across uploads of the same rows, and across families of counts', () => {
    const other = entrant('count ~ x + (1 | g)', { family: 'negbinomial', dataset: 'e' });
    expect(() => checkComparable([entrant('count ~ (1 | g)', { family: 'poisson' }), other])).not.toThrow();
  });
});
