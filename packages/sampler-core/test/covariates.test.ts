import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/internal.js';
import { compareWithExact, densePosterior, levelDraws, thinnedParameter, Z_LIMIT } from './support/dense-posterior.js';
import { randomDesign, randomSource, schemeName, SCHEMES } from './support/designs.js';
import { drawResponse } from './support/responses.js';

const random = randomSource(9);
const data = randomDesign(9, {
  rows: 300,
  factors: { g: { levels: 45 }, h: { levels: 5 }, k: { levels: 2, within: 'h' } },
  weighted: true,
});
const column = (draw) => data.g.map((_, row) => draw(row));
data.x = column(() => Math.round(64 * random.normal()) / 64);
data.size = column(() => 1 + random.below(9));
data.sex = column(() => (random.below(2) ? 'M' : 'F'));
data.dose = column(() => [2, 10, 5][random.below(3)]);
const predictor = column(
  (row) => 0.8 * data.x[row] + 0.5 * (data.sex[row] === 'M') + Math.sin(9 * Number(data.g[row].slice(2))),
);
data.y = predictor.map((value) => value + random.normal());
data.hit = predictor.map((value) => drawResponse(random, { family: 'bernoulli' }, value, {}));
data.count = predictor.map((value) => drawResponse(random, { family: 'poisson' }, value, {}));
data.stars = predictor.map((value) =>
  drawResponse(random, { family: 'cumulative' }, value, { thresholds: [-1.5, -0.5, 0.5, 1.5] }),
);

const tableWith = (changes) => tableFromColumns({ ...data, ...changes });
const outline = (model, changes) =>
  buildModel(tableWith(changes), typeof model === 'string' ? { formula: model } : model).outline;
const run = async (model, changes, sampler) =>
  (await fit(tableWith(changes), model, { seed: 1, targetEss: 400, ...sampler })).result;

describe('parameters are named as in brms', () => {
  test.each([
    ['x * sex', 'b_Intercept b_x b_sexM b_x:sexM'],
    ['sex:x + x', 'b_Intercept b_x b_sexM:x'],
    ['sex:x', 'b_Intercept b_sexF:x b_sexM:x'],
    ['0 + sex + factor(dose)', 'b_sexF b_sexM b_factordose5 b_factordose10'],
    ['sex / log(size) - 1', 'b_sexF b_sexM b_sexF:logsize b_sexM:logsize'],
    ['(x + size) * sex - size:sex + offset(log(dose))', 'b_Intercept b_x b_size b_sexM b_x:sexM'],
    [
      '(x + sex | h)',
      'b_Intercept sd_h__Intercept sd_h__x sd_h__sexM cor_h__Intercept__x cor_h__Intercept__sexM cor_h__x__sexM',
    ],
    ['(1 + x || h) + (0 + size | h)', 'b_Intercept sd_h__Intercept sd_h__x sd_h__size'],
  ])('%s', (terms, names) => {
    const { parameters, resolved } = outline(`y ~ ${terms} + (1 | g)`);
    expect(parameters.map(({ name }) => name).filter((name) => name !== 'sigma' && name !== 'sd_g__Intercept')).toEqual(
      names.split(' '),
    );
    expect(outline(resolved).parameters).toEqual(parameters);
  });
});

describe('with known scales, the draws match the dense posterior', () => {
  const indicators = (labels, name, values) => (row) =>
    labels.map((label) => (data[name][row] === label ? (values?.[row] ?? 1) : 0));

  test.each(SCHEMES.slice(0, 4).map((scheme) => [schemeName(scheme), scheme]))(
    'for fixed effects, their priors and an offset, under %s',
    async (_, scheme) => {
      const priors = {
        sd: 'constant(0.7)',
        sigma: 'constant(1.5)',
        Intercept: 'normal(1, 0.3)',
        b_size: 'normal(0.1, 0.02)',
        b_x: 'constant(0.5)',
      };
      const model = { formula: 'y ~ x + size * sex + offset(log(dose)) + (1 | g) + (1 | h)', weights: 'w', priors };
      const fitted = await fit(tableWith(), model, { ...scheme, seed: 1, warmup: 500, draws: 6000 });
      const [g, h] = ['g', 'h'].map((name, term) => indicators(fitted.levels[term].labels, name));
      const exact = densePosterior({
        design: column((row) => [
          1,
          data.size[row],
          +(data.sex[row] === 'M'),
          data.size[row] * (data.sex[row] === 'M'),
          ...g(row),
          ...h(row),
        ]),
        y: column((row) => data.y[row] - 0.5 * data.x[row] - Math.log(data.dose[row])),
        rowPrecisions: data.w.map((weight) => weight / 1.5 ** 2),
        priorPrecisions: [0.3 ** -2, 0.02 ** -2, 0, 0, ...[...g(0), ...h(0)].map(() => 0.7 ** -2)],
        priorMeans: [1, 0.1],
      });
      const draws = [...[0, 2, 3, 4].map((index) => thinnedParameter(fitted, index)), ...levelDraws(fitted)];
      const { worstZ, coarsest } = compareWithExact(draws, exact, randomSource(1));
      expect(worstZ).toBeLessThan(Z_LIMIT);
      expect(coarsest).toBeLessThan(0.15);
    },
  );

  test('for correlated slopes on nested factors', async () => {
    const priors = {
      sd: 'constant(0.7)',
      sd_h__size: 'constant(0.2)',
      sd_k__size: 'constant(0.2)',
      cor: 'constant(-0.6)',
      sigma: 'constant(1.5)',
    };
    const fitted = await fit(
      tableWith(),
      { formula: 'y ~ size + (size | h) + (size | k)', weights: 'w', priors },
      { seed: 1, draws: 5000 },
    );
    const blocks = ['h', 'k'].flatMap((name, term) =>
      [null, data.size].map((values) => indicators(fitted.levels[term].labels, name, values)),
    );
    const design = column((row) => [1, data.size[row], ...blocks.flatMap((block) => block(row))]);
    // A level's prior is the same as two more observations of 0: its intercept, and its slope given that.
    const priorRows = [];
    for (let term = 0, start = 2; term < 2; start += 2 * fitted.levels[term++].labels.length) {
      const levels = fitted.levels[term].labels.length;
      for (let level = start; level < start + levels; level++) {
        priorRows.push(
          design[0].map((_, i) => (i === level ? 1 / 0.7 : 0)),
          design[0].map((_, i) => (i === level ? 0.6 / 0.7 : i === level + levels ? 1 / 0.2 : 0) / 0.8),
        );
      }
    }
    const exact = densePosterior({
      design: [...design, ...priorRows],
      y: [...data.y, ...priorRows.map(() => 0)],
      rowPrecisions: [...data.w.map((weight) => weight / 1.5 ** 2), ...priorRows.map(() => 1)],
      priorPrecisions: design[0].map(() => 0),
    });
    const { worstZ, coarsest } = compareWithExact(
      [thinnedParameter(fitted, 0), thinnedParameter(fitted, 1), ...levelDraws(fitted)],
      exact,
      randomSource(1),
    );
    expect(worstZ).toBeLessThan(Z_LIMIT);
    expect(coarsest).toBeLessThan(0.03);
    expect(fitted.result.parameters.find(({ name }) => name.startsWith('cor_h')).mean).toBe(-0.6);
  });
});

describe('a covariate in the billions gives the fit of its rescaled copy', () => {
  test.each([
    ['y', 'gaussian'],
    ['hit', 'bernoulli'],
  ])('as a fixed effect on %s', async (response, family) => {
    const model = { formula: `${response} ~ x * sex + (1 | g)`, family };
    const [plain, unix] = [
      await run(model, {}, { targetEss: 2000 }),
      await run(model, { x: data.x.map((x) => 1.7e9 + 3600 * x) }, { targetEss: 2000 }),
    ];
    expect([plain.converged, unix.converged]).toEqual([true, true]);
    for (const [index, scale] of [
      [1, 3600],
      [3, 3600],
      [4, 1],
    ]) {
      const [expected, actual] = [plain.parameters[index], unix.parameters[index]];
      expect(Math.abs(scale * actual.mean - expected.mean)).toBeLessThan(
        5 * Math.hypot(expected.mcseMean, scale * actual.mcseMean),
      );
      expect((scale * actual.sd) / expected.sd).toBeCloseTo(1, 0.8);
    }
  });

  test('as a slope', async () => {
    const model = { formula: 'y ~ x + (x | g)' };
    const [plain, scaled] = [await run(model), await run(model, { x: data.x.map((x) => 2 ** 30 * x) })];
    scaled.parameters.forEach(({ name, mean }, index) =>
      expect(mean * (/^(b|sd)_.*x$/.test(name) ? 2 ** 30 : 1)).toBeCloseTo(plain.parameters[index].mean, 6),
    );
  });
});

describe('families', () => {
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

  test.each([
    ['hit', 'bernoulli'],
    ['count', 'poisson'],
  ])('a label whose %s is always 0 stays finite, and is named', async (response, family) => {
    const changes = { [response]: column((row) => (data.dose[row] === 10 ? 0 : data[response][row])) };
    const model = { formula: `${response} ~ factor(dose) + (1 | g)`, family };
    const { converged, parameters, warnings } = await run(model, changes);
    expect(converged).toBe(true);
    expect(parameters[2].q5).toBeGreaterThan(-20);
    expect(parameters[2].q95).toBeLessThan(-2);
    expect(warnings).toContainEqual({ code: 'separation', message: expect.stringContaining('b_factordose10') });
    expect(() => outline({ ...model, priors: { b: 'flat' } }, changes)).toThrow(/flat prior on b_factordose10/);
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
    const average = (values) => values.reduce((total, value) => total + value) / values.length;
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
    await expect(run({ formula: 'count ~ (1 | g)', family: 'poisson' }, {}, { algorithm })).rejects.toThrow(
      /Use "auto"/,
    );
  });
});

describe('bad input is refused with its cause', () => {
  const at = (name, row, value) => ({ [name]: data[name].with(row, value) });
  test.each([
    [
      'y ~ x + size + sum',
      {},
      { sum: column((row) => 0.1 * data.x[row] + data.size[row] + 3) },
      /^sum is collinear with Intercept, x, size:/,
    ],
    ['y ~ male + sex', {}, { male: column((row) => +(data.sex[row] === 'M')) }, /^male is collinear with sexM:/],
    ['y ~ sex + twin', {}, { twin: data.sex }, /^twinM is collinear with sexM:/],
    ['y ~ x + none', {}, { none: column(() => 0) }, /^none is 0 in every row/],
    ['y ~ same', {}, { same: column(() => 0.1) }, /^same is collinear with Intercept/],
    ['y ~ (none | h)', {}, { none: column(() => 0) }, /^none does not vary/],
    ['y ~ id', {}, { id: column((row) => `u${row}`) }, /300 labels.*grouping factor instead: \(1 \| id\)/],
    ['y ~ x', {}, at('x', 6, 'n/a'), /row 7.*factor\(x\)/],
    ['y ~ log(x)', {}, {}, /log\(x\) needs values above 0, but row \d+/],
    ['y ~ poly(x)', {}, {}, /position 5.*poly\(\)/],
    ['y ~ (x + size | h)', { priors: { cor: 'constant(-0.9)' } }, {}, /positive definite/],
    ['hit ~ 1', { family: 'bernoulli' }, at('hit', 4, 2), /Row 5 has "2"/],
    ['sex ~ 1', { family: 'bernoulli' }, at('sex', 8, 'X'), /Row 9 has "X"/],
    ['hit ~ 1', { family: 'bernoulli' }, { hit: column(() => 0) }, /in every row used/],
    ['count ~ 1', { family: 'poisson' }, at('count', 2, 1.5), /Row 3 has 1.5/],
    ['count ~ 1', { family: 'negbinomial' }, at('count', 2, -1), /Row 3 has -1/],
    ['count ~ 1', { family: 'negbinomial', priors: { shape: 'flat' } }, {}, /improper/],
    ['count ~ 1', { family: 'poisson', weights: 'w' }, {}, /"weights" belongs to the gaussian family/],
    ['count ~ 1', { family: 'poisson', link: 'logit' }, {}, /link of the poisson family is log/],
    ['hit ~ 1', { family: 'binomial', trials: 'size' }, at('hit', 1, 30), /Row 2 has 30.*trials/],
    ['hit ~ 1', { family: 'binomial' }, {}, /needs "trials"/],
    ['sex ~ 1', { family: 'cumulative' }, {}, /order cannot be guessed/],
    ['stars ~ 1', { family: 'cumulative' }, at('stars', 3, 2.3), /Row 4 has 2.3/],
    ['stars ~ 1', { family: 'cumulative', categories: [1, 2, 3, 4] }, {}, /Row \d+ has "5"/],
  ])('%s %j', (terms, options, changes, message) =>
    expect(() => outline({ formula: `${terms} + (1 | g)`, ...options }, changes)).toThrow(message),
  );
});
