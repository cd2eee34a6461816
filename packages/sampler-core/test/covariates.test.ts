import { describe, expect, test } from 'vitest';
import { fit } from '../dist/index.js';
import { column, data, outline, run, tableWith } from './support/covariate-data.js';
import { compareWithExact, densePosterior, levelDraws, thinnedParameter, Z_LIMIT } from './support/dense-posterior.js';
import { randomSource, schemeName, SCHEMES } from './support/designs.js';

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
