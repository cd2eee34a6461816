import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { predict } from '../dist/queries/predict.js';
import { tableFromRows } from '../dist/queries/rows-table.js';
import { advance } from '../dist/run/advance.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { randomSource } from './support/designs.js';
import { load } from './support/loaded.js';
import { drawResponse } from './support/responses.js';
import { average } from './support/statistics.js';

const random = randomSource(2);
const column = (make) => Array.from({ length: 400 }, (_, row) => make(row));
const [own, trend] = [0.5, 0.08].map((sd) => Array.from({ length: 40 }, () => sd * random.normal()));
const data = {
  g: column((row) => `g${row % 40}`),
  t: column((row) => Math.floor(row / 40) - 5),
  z: column(() => random.below(7)),
  sex: column(() => 'FM'[random.below(2)]),
};
const predictor = column((row) => 2 + own[row % 40] + data.t[row] * (0.03 + trend[row % 40]));
data.y = predictor.map((value) => value + 0.1 * random.normal());
data.count = predictor.map((value) => drawResponse(random, { family: 'poisson' }, value, {}));

const shifted = (origin) =>
  tableFromColumns({ ...data, t: data.t.map((t) => t + origin), z: data.z.map((z) => z + origin / 20) });
const SHORT = { seed: 1, chains: 2, warmup: 30, draws: 20 };
const GAUSSIAN = { formula: 'y ~ t + (t | g)' };
const medianOf = ({ result }, name) => result.parameters.find((parameter) => parameter.name === name).median;
const outlineOf = (model, origin = 2020) => buildModel(shifted(origin), model).outline;
const codesOf = (model, origin) => outlineOf(model, origin).warnings.map(({ code }) => code);

test.each([
  ['gaussian', GAUSSIAN],
  ['poisson', { formula: 'count ~ t + (t | g)', family: 'poisson' }],
])('under %s, slopes on calendar years are those on centred years', async (_, model) => {
  const [centred, raw] = await Promise.all([0, 2020].map((origin) => fit(shifted(origin), model, { seed: origin })));
  expect(raw.result).toMatchObject({ converged: true, warnings: [] });
  expect(medianOf(raw, 'sd_g__t') / medianOf(centred, 'sd_g__t')).toBeCloseTo(1, 1);
  expect(medianOf(raw, 'sd_g__Intercept') / (2020 * medianOf(raw, 'sd_g__t'))).toBeCloseTo(1, 1);
  expect(medianOf(raw, 'cor_g__Intercept__t')).toBeCloseTo(-1, 4);
});

// One seed gives both fits the same draws inside, so all that can differ is how they are reported and stored.
describe.each(['t', 't + z', 't * sex', '0 + sex + sex:t', 't * z'])(
  'with (%s | g) and the origin moved',
  (effects) => {
    const model = { formula: `y ~ t + (${effects} | g)` };

    test('seen and new levels are predicted as before', async () => {
      const [before, after] = await Promise.all(
        [0, 2020].map(async (origin) => {
          const draws = load(await fit(shifted(origin), model, SHORT));
          const row = { t: 3 + origin, z: 1 + origin / 20, sex: 'M' };
          const [seen] = predict(draws, tableFromRows([{ ...row, g: 'g7' }]), 0.9).predictions;
          const { coefficients } = draws.encoding.factors[0];
          const values = coefficients.map(({ name }) =>
            name
              .split(':')
              .reduce((product, part) => product * ({ Intercept: 1, sexM: 1, sexF: 0 }[part] ?? row[part]), 1),
          );
          // zᵀΣz in the first draw, from the Cholesky factor that new levels are drawn with.
          const loadings = values.map((_, c) =>
            values.reduce(
              (sum, z, r) => sum + (r < c ? 0 : z * draws.factors[0].population[(r * (r + 1)) / 2 + c][0]),
              0,
            ),
          );
          return { ...seen, population: Math.hypot(...loadings) };
        }),
      );
      expect(Math.abs(after.mean - before.mean) / before.sd).toBeLessThan(0.005);
      expect(after.sd / before.sd).toBeCloseTo(1, 2);
      expect(after.population / before.population).toBeCloseTo(1, 3);
    });
  },
);

test("a level's intercept is reported where the covariate is 0", async () => {
  const [centred, raw] = await Promise.all([0, 2020].map((origin) => fit(shifted(origin), GAUSSIAN, SHORT)));
  const [intercepts, slopes] = centred.effects[0].map(({ summaries }) => summaries.mean);
  intercepts.forEach((intercept, level) =>
    expect(raw.effects[0][0].summaries.mean[level]).toBeCloseTo(intercept - 2020 * slopes[level], 4),
  );
});

test('the model of a result says which priors are centred, and gives the same draws when it is sent again', async () => {
  const first = await fit(shifted(2020), GAUSSIAN, SHORT);
  expect(first.result.model.priors).toMatchObject({
    sd_g__Intercept: expect.stringMatching(/^centred\(student_t/),
    sd_g__t: expect.stringMatching(/^student_t/),
    cor_g__Intercept__t: 'centred(lkj(1))',
  });
  expect((await fit(shifted(2020), first.result.model, SHORT)).parameterDraws).toEqual(first.parameterDraws);
});

describe('a prior that is given', () => {
  test('for the intercepts is on them at 0', async () => {
    const fitted = await fit(shifted(2020), { ...GAUSSIAN, priors: { sd_g__Intercept: 'normal(3, 0.001)' } }, SHORT);
    expect(medianOf(fitted, 'sd_g__Intercept')).toBeCloseTo(3, 2);
    expect(fitted.result.model.priors.cor_g__Intercept__t).toBe('lkj(1)');
    expect(fitted.result.warnings.map(({ code }) => code)).toContain('uncentred_slope');
  });

  test('for the slopes alone leaves the intercepts centred', () =>
    expect(codesOf({ ...GAUSSIAN, priors: { sd_g__t: 'constant(0.1)' } })).toEqual([]));

  test('may be centred itself', () =>
    expect(codesOf({ ...GAUSSIAN, priors: { sd: 'centred(normal(0, 1))', cor: 'centred(lkj(2))' } })).toEqual([]));

  test.each([
    [{ sd: 'centred(normal(0, 1))', cor: 'lkj(2)' }, /Write both as centred/],
    [{ cor: 'centred(constant(0))' }, /both centred and constant/],
    [{ Intercept: 'centred(normal(0, 1))' }, /only those of the classes sd and cor/],
  ])('is refused as %j', (priors, message) => expect(() => outlineOf({ ...GAUSSIAN, priors })).toThrow(message));
});

test('a square is centred on its covariate too', () => {
  const [before, after] = [0, 100].map(
    (origin) => buildModel(shifted(origin), { formula: 'y ~ t + (t + I(t^2) | g)' }).factors[0].coefficients[2].values,
  );
  after.forEach((value, row) => expect(value).toBeCloseTo(before[row], 8));
});

test('an independent slope far from 0 is warned of, and so is any that is too far for single precision', () => {
  expect(codesOf({ formula: 'y ~ t + (t || g)' })).toEqual(['uncentred_slope']);
  expect(codesOf(GAUSSIAN, 20_240_115)).toEqual(['uncentred_slope']);
});

test('a refit starts from the earlier levels at the centre', async () => {
  const { result, levels, effects } = await fit(shifted(2020), GAUSSIAN, { ...SHORT, draws: 200 });
  const coefficients = effects[0].map(({ coefficient, summaries }) => ({ name: coefficient, ...summaries }));
  const earlier = { parameters: result.parameters, terms: [{ name: 'g', labels: levels[0].labels, coefficients }] };
  const plan = planFit(buildModel(shifted(2020), GAUSSIAN), resolveSettings(SHORT), {}, earlier);
  const { unit } = plan.outline.terms[0].coefficients[0];
  const atCentre = levels[0].labels.map((label) => own[label.slice(1)] - 0.5 * trend[label.slice(1)]);
  atCentre.forEach((effect, level) => {
    const centre = unit * plan.warmStart[0].centres[plan.positionOfLevel[0][level]];
    expect(Math.abs(centre - effect + average(atCentre))).toBeLessThan(0.15);
  });

  advance(plan, { pair: 0, firstSweep: 0, sweeps: 0, firstDraw: null });
  expect(Math.max(...plan.layout.states[0].factors[0].effects[0].map(Math.abs))).toBeLessThan(20);
});
