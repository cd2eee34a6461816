import { describe, expect, test } from 'vitest';
import { dot } from '../dist/math/vectors.js';
import { averagesAndSpreads, calibrate } from './support/calibration.js';
import { randomDesign, randomSource } from './support/designs.js';
import { drawGamma, drawResponse } from './support/responses.js';

const ROWS = 60;
const columns = randomDesign(4, {
  rows: ROWS,
  factors: { a: { levels: 5 }, b: { levels: 3, within: 'a' }, c: { levels: 6 } },
});
const covariates = randomSource(5);
columns.x = columns.a.map(() => 0.5 + covariates.normal());
columns.z = columns.a.map(() => covariates.normal());
columns.n = columns.a.map(() => 1 + covariates.below(5));
columns.exposure = columns.a.map(() => 0.3 * covariates.normal());

const THRESHOLD_MEANS = [-1, 0, 1];
const OWN_PARAMETERS = {
  gaussian: ['sigma'],
  student: ['sigma', 'nu'],
  lognormal: ['sigma'],
  gamma: ['shape'],
  beta: ['phi'],
  beta_binomial: ['phi'],
  negbinomial: ['shape'],
  zero_inflated_poisson: ['zi'],
  zero_inflated_negbinomial: ['shape', 'zi'],
};
const DRAW_FROM_PRIOR = {
  sigma: (random) => 1 + 0.2 * random.normal(),
  shape: (random) => drawGamma(random, 3) / 0.6,
  nu: (random) => drawGamma(random, 8),
  phi: (random) => drawGamma(random, 10) / 0.4,
  zi: (random) => 1 / (1 + drawGamma(random, 5) / drawGamma(random, 2)),
};

/** LKJ(2) in dimension d is the correlation of a Wishart matrix with d + 3 degrees of freedom. Its rows are returned. */
function lkjRows(random, size) {
  return Array.from({ length: size }, () => {
    const row = Array.from({ length: size + 3 }, random.normal);
    return row.map((value) => value / Math.hypot(...row));
  });
}

function drawFactor(random, name, slopes) {
  const sds = [0, ...slopes].map(() => Math.abs(0.6 * random.normal()));
  const rows = lkjRows(random, sds.length);
  const levels = new Map(
    [...new Set(columns[name])].map((label) => {
      const noise = rows[0].map(random.normal);
      return [label, rows.map((row, r) => sds[r] * dot(row, noise))];
    }),
  );
  return {
    sds,
    correlations: rows.flatMap((row, r) => rows.slice(0, r).map((other) => dot(row, other))),
    effects: sds.map((_, r) => [...levels.values()].map((level) => level[r])),
    at: (row) => dot(levels.get(columns[name][row]), [1, ...slopes.map((slope) => columns[slope][row])]),
  };
}

function problem(kind, slopesOf) {
  const { family } = kind;
  const hasTrials = family === 'binomial' || family === 'beta_binomial';
  const isOrdinal = family === 'cumulative';
  const terms = Object.entries(slopesOf).map(([name, slopes]) => `(${['1', ...slopes].join(' + ')} | ${name})`);
  const priors = {
    Intercept: 'normal(0.3, 0.7)',
    b: 'normal(0, 0.5)',
    sd: 'normal(0, 0.6)',
    cor: 'lkj(2)',
    sigma: 'normal(1, 0.2)',
    shape: 'gamma(3, 0.6)',
    nu: 'gamma(8, 1)',
    phi: 'gamma(10, 0.4)',
    zi: 'beta(2, 5)',
  };
  if (isOrdinal)
    THRESHOLD_MEANS.forEach((mean, index) => (priors[`b_Intercept[${index + 1}]`] = `normal(${mean}, 0.8)`));
  const model = {
    ...kind,
    formula: `y ~ x + offset(exposure) + ${terms.join(' + ')}`,
    priors,
    ...(hasTrials && { trials: 'n' }),
    ...(isOrdinal && { categories: [1, 2, 3, 4] }),
  };

  return function simulate(random) {
    const locations = isOrdinal
      ? THRESHOLD_MEANS.map((mean) => mean + 0.8 * random.normal())
      : [0.3 + 0.7 * random.normal()];
    const slope = 0.5 * random.normal();
    const factors = Object.entries(slopesOf).map(([name, slopes]) => drawFactor(random, name, slopes));
    const extra = Object.fromEntries(
      (OWN_PARAMETERS[family] ?? []).map((name) => [name, DRAW_FROM_PRIOR[name](random)]),
    );
    const y = columns.x.map((x, row) => {
      const predictor = factors.reduce(
        (total, factor) => total + factor.at(row),
        (isOrdinal ? 0 : locations[0]) + slope * x + columns.exposure[row],
      );
      return drawResponse(random, kind, predictor, {
        ...extra,
        thresholds: locations,
        trials: hasTrials ? columns.n[row] : 1,
      });
    });
    // The prior is restricted to ordered thresholds. Leaving out data by what they show does not disturb calibration.
    const isRefused = new Set(y).size === 1 || (family === 'beta' && y.some((share) => share === 0 || share === 1));
    if (locations.some((value, index) => value < locations[index - 1]) || isRefused) return simulate(random);
    const truth = [
      ...locations,
      slope,
      ...factors.flatMap(({ sds }) => sds),
      ...factors.flatMap(({ correlations }) => correlations),
      ...Object.values(extra),
    ];
    return {
      columns: { ...columns, y },
      model,
      truth: [...truth, ...averagesAndSpreads(factors.flatMap(({ effects }) => effects))],
    };
  };
}

const NESTED = { a: [], b: [] };

describe('ranks are uniform', () => {
  test.each([
    ['bernoulli', { family: 'bernoulli' }, { a: [], c: [] }],
    ['binomial', { family: 'binomial' }, NESTED],
    ['poisson', { family: 'poisson' }, NESTED],
    ['negbinomial', { family: 'negbinomial' }, { b: [] }],
    ['cumulative logit', { family: 'cumulative', link: 'logit' }, { b: [] }],
    ['cumulative probit', { family: 'cumulative', link: 'probit' }, { c: [] }],
    ['bernoulli probit', { family: 'bernoulli', link: 'probit' }, { c: [] }],
    ['binomial cloglog', { family: 'binomial', link: 'cloglog' }, { b: [] }],
    ...Object.keys(OWN_PARAMETERS)
      .filter((family) => !['gaussian', 'negbinomial'].includes(family))
      .map((family) => [family, { family }, { b: [] }]),
    ['gaussian with three correlated coefficients', { family: 'gaussian' }, { b: ['x', 'z'] }],
    ['poisson with correlated slopes on nested factors', { family: 'poisson' }, { a: [], b: ['z'] }],
  ])('for %s', (_, kind, slopesOf) =>
    expect(Math.max(...calibrate(problem(kind, slopesOf), { thinning: 3 }))).toBeLessThan(1),
  );
});

test("calibration fails when the curve's Jacobian is left out of the acceptance ratio", () => {
  const tamper = (kernels) => ({ ...kernels, sumLogs: (_, out) => void out.fill(0) });
  expect(Math.max(...calibrate(problem({ family: 'poisson' }, { b: [] }), { thinning: 1, tamper }))).toBeGreaterThan(1);
});
