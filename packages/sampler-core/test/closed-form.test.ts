import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { compareWithExact, densePosterior, levelDraws, thinnedParameter, Z_LIMIT } from './support/dense-posterior.js';
import {
  levels,
  modelOf,
  randomDesign,
  randomSource,
  schemeName,
  SCHEMES,
  simulateResponse,
} from './support/designs.js';

const DESIGNS = {
  'one factor': { rows: 40, factors: { a: levels(9) } },
  unbalanced: { rows: 150, factors: { a: levels(60), b: levels(50) } },
  weighted: { rows: 120, factors: { a: levels(55), b: levels(48), c: levels(4) }, weighted: true },
  'balanced cells': { rows: 60, factors: { a: levels(5), b: levels(4), c: levels(3) }, complete: true },
  'nested in the core': { rows: 80, factors: { a: levels(5), b: levels(4, 'a'), c: levels(3) } },
  'three large tiers': {
    rows: 200,
    factors: { top: levels(3), a: levels(18, 'top'), b: levels(2, 'a'), c: levels(2, 'b'), d: levels(50) },
    weighted: true,
  },
  disconnected: { rows: 160, factors: { a: levels(20), b: levels(18) }, communities: 3 },
  'six factors': {
    rows: 200,
    factors: { a: levels(50), b: levels(45), c: levels(44), d: levels(2, 'c'), e: levels(5), f: levels(2) },
  },
};

const INTERCEPTS = [
  { prior: 'flat', precision: 0, mean: 0 },
  { prior: 'normal(2, 0.25)', precision: 16, mean: 2 },
  { prior: 'constant(2.5)', mean: 2.5 },
];

function knownScaleProblem(seed, columns, intercept) {
  const random = randomSource(seed);
  const names = modelOf(columns).factors;
  const sds = Object.fromEntries(names.map((name) => [name, 0.3 + random.uniform()]));
  const sigma = 1 + random.uniform();
  columns.y = simulateResponse(random, columns, { intercept: 3, sds, sigma }).y;
  const priors = { Intercept: intercept.prior, sigma: `constant(${sigma})` };
  for (const name of names) priors[`sd_${name}__Intercept`] = `constant(${sds[name]})`;
  return { random, names, sds, sigma, model: modelOf(columns, priors) };
}

async function expectExact(seed, columns, intercept, scheme) {
  const { random, names, sds, sigma, model } = knownScaleProblem(seed, columns, intercept);
  const fitted = await fit(tableFromColumns(columns), model, {
    ...scheme,
    seed,
    warmup: 1000,
    draws: scheme.algorithm === 'auto' ? 3000 : 12_000,
  });

  const isFree = intercept.precision !== undefined;
  const effects = names.flatMap((name, term) => fitted.levels[term].labels.map((label) => ({ name, label })));
  const exact = densePosterior({
    design: columns.y.map((_, row) => [
      ...(isFree ? [1] : []),
      ...effects.map(({ name, label }) => Number(columns[name][row] === label)),
    ]),
    y: columns.y.map((value) => (isFree ? value : value - intercept.mean)),
    rowPrecisions: columns.y.map((_, row) => (columns.w?.[row] ?? 1) / sigma ** 2),
    priorPrecisions: [...(isFree ? [intercept.precision] : []), ...effects.map(({ name }) => sds[name] ** -2)],
    priorMeans: isFree ? [intercept.mean] : [],
  });
  const { worstZ, coarsest } = compareWithExact(
    [...(isFree ? [thinnedParameter(fitted, 0)] : []), ...levelDraws(fitted)],
    exact,
    random,
  );
  expect(worstZ).toBeLessThan(Z_LIMIT);
  // The comparison has the power to see an error.
  expect(coarsest).toBeLessThan(scheme.algorithm === 'auto' ? 0.03 : 0.15);
  return { fitted, exact, offset: Number(isFree) };
}

describe.each(Object.entries(DESIGNS).map(([name, design], index) => [name, design, index]))(
  'with known scales, %s',
  (_, design, index) => {
    test.each(INTERCEPTS)('auto matches the dense posterior under the intercept prior $prior', async (intercept) => {
      await expectExact(index, randomDesign(index, design), intercept, SCHEMES[0]);
    });

    test.each(SCHEMES.slice(1).map((scheme, order) => [schemeName(scheme), scheme, order]))(
      '%s matches it',
      async (_, scheme, order) => {
        await expectExact(index, randomDesign(index, design), INTERCEPTS[(index + order) % 3], scheme);
      },
    );
  },
);

test('two large factors with their interaction match the dense posterior', async () => {
  const columns = randomDesign(20, { rows: 130, factors: { a: levels(55), b: levels(50) } });
  columns.ab = columns.a.map((a, row) => `${a}/${columns.b[row]}`);
  await expectExact(20, columns, INTERCEPTS[0], SCHEMES[0]);
});

test('the summaries of the levels match the dense posterior', async () => {
  const { fitted, exact, offset } = await expectExact(
    21,
    randomDesign(21, DESIGNS.weighted),
    INTERCEPTS[0],
    SCHEMES[0],
  );
  const { mean, sd, q5, q95, essBulk, rhat } = fitted.effects[0][0].summaries;
  mean.forEach((_, level) => {
    const [exactMean, exactSd] = [
      exact.mean[offset + level],
      Math.sqrt(exact.covariance.get(offset + level, offset + level)),
    ];
    expect(Math.abs(mean[level] - exactMean) / exactSd).toBeLessThan(5 / Math.sqrt(essBulk[level]));
    expect(sd[level] / exactSd).toBeCloseTo(1, 1);
    expect(Math.abs((q5[level] - exactMean) / exactSd + 1.645)).toBeLessThan(0.15);
    expect(Math.abs((q95[level] - exactMean) / exactSd - 1.645)).toBeLessThan(0.15);
    expect(rhat[level]).toBeCloseTo(1, 2);
  });
});

test('the designs above reach the core, the tiers, the shifts and each kind of table', () => {
  const designOf = (name) => {
    const columns = randomDesign(Object.keys(DESIGNS).indexOf(name), DESIGNS[name]);
    const { model } = knownScaleProblem(1, columns, INTERCEPTS[0]);
    return planFit(buildModel(tableFromColumns(columns), model), resolveSettings({})).layout.design;
  };
  expect(designOf('nested in the core').core.factors).toHaveLength(2);
  expect(designOf('three large tiers').blocks.map(({ tiers }) => tiers.length)).toEqual([1, 3]);
  expect(designOf('disconnected').shifts[0].components).toBeGreaterThanOrEqual(3);
  expect(designOf('six factors').blocks).toHaveLength(3);
  const kinds = (name) => designOf(name).blocks.flatMap(({ couplings }) => couplings.flatMap((to) => to?.kind ?? []));
  expect(kinds('unbalanced')).toEqual(['tiles', 'tiles']);
  expect(kinds('weighted')).toEqual(['table', 'table']);
});
