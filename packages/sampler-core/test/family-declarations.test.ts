import { describe, expect, test } from 'vitest';
import { familyNamed } from '../dist/families/index.js';
import { fit, tableFromColumns } from '../dist/index.js';
import { predict } from '../dist/queries/predict.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { randomSource } from './support/designs.js';
import { load } from './support/loaded.js';
import { drawResponse } from './support/responses.js';
import { tableOf } from './support/rows.js';
import { average, NORMAL_LIMIT, standardDeviation } from './support/statistics.js';

const PREDICTOR = 0.4;
const TRIALS = 7;

// Each has its parameters, a value, and the log density that R gives for it.
const KINDS = [
  [{ family: 'student' }, { sigma: 0.8, nu: 5 }, 2, -2.5088360324469],
  [{ family: 'lognormal' }, { sigma: 0.8 }, 2, -1.456079091724],
  [{ family: 'gamma' }, { shape: 3 }, 2, -1.2329362296496],
  [{ family: 'beta' }, { phi: 12 }, 0.3, -1.1355999787005],
  [{ family: 'beta_binomial', trials: 'n' }, { phi: 6 }, 2, -2.2185040487219],
  [{ family: 'zero_inflated_poisson' }, { zi: 0.3 }, 0, -0.7820368539317],
  [{ family: 'zero_inflated_negbinomial' }, { shape: 3, zi: 0.3 }, 2, -1.9803736619882],
  [{ family: 'binomial', link: 'probit', trials: 'n' }, {}, 2, -3.12760054868],
  [{ family: 'binomial', link: 'cloglog', trials: 'n' }, {}, 2, -4.9242869548803],
];

describe.each(KINDS)('%j', (kind, parameters, value, logDensity) => {
  const { predictive } = familyNamed(kind.family);
  const size = kind.trials ? TRIALS : 1;
  const row = { predictor: [PREDICTOR], size, parameters: Object.values(parameters).map((own) => [own]), model: kind };
  const respond = (random, predictor) => drawResponse(random, kind, predictor, { ...parameters, trials: size });

  test('has the density that R gives', () => expect(predictive.logDensity(row, 0, value)).toBeCloseTo(logDensity, 9));

  test('simulates what an independent generator does, around its mean', () => {
    const random = randomSource(1);
    const simulate = predictive.simulator(row, random.uniform);
    const [ours, theirs] = [() => simulate(0), () => respond(random, PREDICTOR)].map((draw) =>
      Array.from({ length: 20_000 }, draw),
    );
    const error = (values) => standardDeviation(values) / Math.sqrt(values.length);
    expect(Math.abs(average(ours) - predictive.mean(row, 0))).toBeLessThan(NORMAL_LIMIT * error(ours));
    const [ownSide, theirSide] = [ours, theirs].map((values) => values.map((drawn) => Number(drawn <= value)));
    expect(Math.abs(average(ownSide) - average(theirSide))).toBeLessThan(NORMAL_LIMIT * Math.SQRT2 * error(theirSide));
  });

  test('fits slopes with no false alarm, and its intervals cover new rows', async () => {
    const random = randomSource(2);
    const effects = Array.from({ length: 30 }, () => [0.5 * random.normal(), 0.3 * random.normal()]);
    const rows = Array.from({ length: 1200 }, (_, index) => {
      const [g, x] = [index % 30, random.normal()];
      return { g, x, n: size, y: respond(random, PREDICTOR + effects[g][0] + effects[g][1] * x) };
    });
    const table = tableOf(rows.slice(0, 900));
    const fitted = await fit(table, { ...kind, formula: 'y ~ x + (x | g)' }, { seed: 1, targetEss: 200 });
    expect(fitted.result).toMatchObject({ converged: true, warnings: [] });
    for (const [name, truth] of Object.entries(parameters)) {
      const { mean, sd } = fitted.result.parameters.find((parameter) => parameter.name === name);
      expect(Math.abs(mean - truth)).toBeLessThan(4 * sd);
    }
    const fresh = rows.slice(900);
    const { predictions } = predict(load(fitted), tableFromRows(fresh), 0.9);
    const covered = average(
      predictions.map((own, index) =>
        Number(own.predictiveLower <= fresh[index].y && fresh[index].y <= own.predictiveUpper),
      ),
    );
    expect(covered).toBeGreaterThan(0.82);
    if (familyNamed(kind.family).isContinuous) expect(covered).toBeLessThan(0.97);
  });
});

test.each([
  ['gamma', 0, /Row 2 has 0 .* negbinomial.* bernoulli/],
  ['lognormal', -1, /Row 2 has -1 .* gaussian or student/],
  ['beta', 1, /Row 2 has 1 .* beta_binomial/],
  ['beta', 35, /Row 2 has 35 .* percentages/],
  ['zero_inflated_poisson', 0.5, /Row 1 has 0.2 .* whole number/],
])('%s refuses %d, and says what to do', (family, value, message) =>
  expect(
    fit(tableFromColumns({ y: [0.2, value, 0.7], g: [1, 1, 2] }), { formula: 'y ~ (1 | g)', family }),
  ).rejects.toThrow(message),
);

test.each([
  ['gamma', [2, 2, 2], {}, 'constant_response'],
  ['student', [1, 2, 4], { nu: 'flat' }, 'improper_posterior'],
  ['zero_inflated_poisson', [0, 2, 4], { zi: 'constant(1)' }, 'invalid_prior'],
  ['zero_inflated_poisson', [0, 2, 4], { zi: 'gamma(1, 1)' }, 'invalid_prior'],
])('%s of %j with the priors %j is refused', (family, y, priors, code) =>
  expect(fit(tableFromColumns({ y, g: [1, 1, 2] }), { formula: 'y ~ (1 | g)', family, priors })).rejects.toMatchObject({
    code,
  }),
);
