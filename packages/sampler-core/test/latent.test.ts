import { beforeAll, describe, expect, test } from 'vitest';
import {
  askComparison,
  askPredictions,
  askRanking,
  askSimilar,
  evaluate,
  findLevel,
  keptIndex,
  levelCount,
} from '../dist/entries/ask.js';
import { checkFit } from '../dist/entries/check.js';
import { analyseMixing, fit, tableFromColumns } from '../dist/index.js';
import { plainKernels } from '../dist/kernels/plain/index.js';
import { dot } from '../dist/math/vectors.js';
import { buildModel } from '../dist/model/model.js';
import { addProduct, seenVector } from '../dist/queries/latent/draws.js';
import { advance } from '../dist/run/advance.js';
import { latentValues } from '../dist/run/level-record.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { effectsByTerm, keptDraws, summariseLevels } from '../dist/summary/effects.js';
import { gatherVectors, latentVectors } from '../dist/summary/latent.js';
import { load } from './support/loaded.js';
import { average } from './support/statistics.js';
import { tastes } from './support/tastes.js';

const LATENT = { formula: 'y ~ latent(user, item, rank = 3)' };
const SMALL = tastes(1, { users: 12, items: 80, density: 0.9 }).train;
const COLUMNS = {
  ...SMALL,
  x: SMALL.y.map((_, row) => Math.sin(row)),
  kind: SMALL.y.map((_, row) => 'abc'[row % 3]),
  genre: SMALL.item.map((item) => `g${item % 40}`),
  w: SMALL.y.map((_, row) => 1 + (row % 3)),
  click: SMALL.y.map((value) => Number(value > 3)),
  count: SMALL.y.map((value) => Math.floor(Math.exp(value / 2))),
  stars: SMALL.y.map((value) => 1 + Number(value > 2) + Number(value > 4)),
};
const TABLE = tableFromColumns(COLUMNS);

function planOf(model, earlier, seed = 1) {
  return planFit(buildModel(TABLE, model), resolveSettings({ chains: 2, seed }), {}, earlier);
}

function traceOf(model, warmups, kernels) {
  const plan = planOf(model);
  let firstSweep = 0;
  for (const sweeps of warmups) {
    advance(plan, { pair: 0, firstSweep, sweeps, firstDraw: null }, kernels);
    firstSweep += sweeps;
  }
  return advance(plan, { pair: 0, firstSweep, sweeps: 2, firstDraw: 0 }, kernels);
}

const MODELS = [
  { formula: 'y ~ x + kind + (1 | genre) + latent(user, item, rank = 3)', weights: 'w' },
  { formula: 'y ~ (1 + x | item) + latent(item, user, rank = 2)' },
  { formula: 'click ~ x + (1 | genre) + latent(user, item, rank = 2)', family: 'bernoulli' },
  { formula: 'count ~ (1 + x | user) + latent(user, item, rank = 2)', family: 'negbinomial' },
  { formula: 'stars ~ latent(user, item, rank = 2)', family: 'cumulative', frequencies: 'w' },
];

describe.each(MODELS)('$formula', (model) => {
  test('gives the same numbers however it is cut into stretches', () => {
    expect(traceOf(model, [1, 9, 13])).toEqual(traceOf(model, [23]));
  });

  test('takes the same steps with the plain kernels', () => {
    const plain = traceOf(model, [1], plainKernels);
    traceOf(model, [1]).forEach((value, index) => expect(value).toBeCloseTo(plain[index], 5));
  });

  test('finds the tastes, and predicts its rows better for them', async () => {
    const without = { ...model, formula: model.formula.replace(/latent.*/, '1') };
    if (!/\| user/.test(without.formula)) without.formula += ' + (1 | user)';
    if (!/\| item/.test(without.formula)) without.formula += ' + (1 | item)';
    const score = async (own) =>
      evaluate(load(await fit(TABLE, own, { seed: 1, chains: 2, warmup: 60, draws: 30 })), TABLE, 0.9).rmse;
    expect(await score(model)).toBeLessThan(0.85 * (await score(without)));
  });
});

describe('a fit of tastes', () => {
  const [users, items] = [60, 1200];
  const { train, test: heldOut, taste, truth } = tastes(2, { users, items, density: 0.25 });
  let fitted, draws;
  beforeAll(async () => {
    fitted = await fit(tableFromColumns(train), LATENT, { seed: 1, chains: 2, warmup: 80, draws: 150 });
    draws = load(fitted);
  });
  const predict = (rows, more) => askPredictions(draws, { rows, interval: 0.9, ...more }).answer([]).predictions;
  const median = (name) => fitted.result.parameters.find((own) => own.name === name).median;

  test('has the intercepts written out, recovers the deviations, and covers held-out rows', () => {
    expect(fitted.result.model.formula).toBe('y ~ 1 + (1 | user) + (1 | item) + latent(user, item, rank = 3)');
    const squares = train.y.map((_, row) => taste(train.user[row], train.item[row]) ** 2);
    expect(Math.abs(median('sd_user:item__latent') - Math.sqrt(average(squares)))).toBeLessThan(0.15);
    expect(median('sigma')).toBeCloseTo(0.5, 1);
    const { rmse, coverage } = evaluate(draws, tableFromColumns(heldOut), 0.9);
    expect(rmse).toBeLessThan(0.6);
    expect(Math.abs(coverage - 0.9)).toBeLessThan(0.03);
    expect(fitted.result.varianceShares.map(({ kind }) => kind)).toEqual(['factor', 'factor', 'latent', 'residual']);
  });

  test("gives a new pair the population's uncertainty, and a left-out factor no term", () => {
    const all = predict(Array.from({ length: 200 }, (_, row) => ({ user: `u${row}`, item: `i${row}` })));
    const names = ['sd_user__Intercept', 'sd_item__Intercept', 'sd_user:item__latent'];
    const variance = average(all.map(({ sd }) => sd * sd));
    expect(Math.sqrt(variance) / Math.hypot(...names.map(median))).toBeCloseTo(1, 1);
    const [stranger, typical] = [undefined, ['item']].map((groups) => predict([{ user: 'u', item: 0 }], { groups })[0]);
    expect(stranger.mean).toBeCloseTo(typical.mean, 1);
    expect(stranger.sd).toBeGreaterThan(3 * typical.sd);
  });

  test.each(['mean', 'lowerBound', 'upperBound', 'thompson'])('screens a ranking by %s without loss', (strategy) => {
    const candidates = Array.from({ length: items }, (_, item) => String(item));
    const found = ['0', '1', '2', '3', 'new'].flatMap((user) => {
      const query = { factor: 'item', context: { user }, exclude: [], strategy, interval: 0.9, limit: 10, seed: 1 };
      const [screened, exact] = [query, { ...query, candidates }].map((own) => askRanking(draws, own).answer([]).items);
      return exact.map(({ level, score }) =>
        screened.some((own) => own.level === level && Math.abs(own.score - score) < 1e-9),
      );
    });
    expect(found).toEqual(Array(50).fill(true));
  });

  test('compares two items for a user, and otherwise says that it did not', () => {
    const ask = (at) => askComparison(draws, { factor: 'item', levels: [0, 5], at, interval: 0.9 }).answer([]);
    const [first, second] = predict([0, 5].map((item) => ({ user: 3, item })));
    const {
      differences: [{ mean, sd }],
      warnings,
    } = ask({ user: 3 });
    expect(mean).toBeCloseTo(first.mean - second.mean, 9);
    expect(Math.abs(mean - truth(3, 0) + truth(3, 5))).toBeLessThan(4 * sd);
    expect([warnings, ask().warnings].map((own) => own.map(({ code }) => code))).toEqual([[], ['tastes_ignored']]);
  });

  test('gives as similarity the mean over the draws of the cosine of two terms, item by item', () => {
    const { latent, count, factors } = draws;
    const terms = (user) =>
      Array.from({ length: levelCount(factors[1].labels) }, (_, item) => {
        const own = new Float64Array(count);
        addProduct(latent, seenVector(latent, 0, findLevel(factors[0].labels, user)), seenVector(latent, 1, item), own);
        return own;
      });
    const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
    const ask = (factor, level, limit) => askSimilar(draws, { factor, level, limit }).answer([]).items;
    const neighbours = ask('user', 0, 100);
    expect(neighbours).toHaveLength(users - 1);
    for (const { level, similarity } of [neighbours[0], neighbours[30]]) {
      const both = ['0', level].map(terms);
      const byDraw = Array.from({ length: count }, (_, draw) =>
        cosine(...both.map((all) => all.map((own) => own[draw]))),
      );
      expect(similarity).toBeCloseTo(average(byDraw), 5);
    }
    expect(ask('item', 0, 5)).toEqual(ask('item', 0, 1000).slice(0, 5));
    expect(() => ask('item', 'nobody', 5)).toThrow(/no rows of "nobody"/);
  });
});

test('a refit starts from the vectors of an earlier fit, whatever its rank and the order of its sides', async () => {
  const { result, levels, encoding, latent } = await fit(TABLE, LATENT, { seed: 1, chains: 2, warmup: 80, draws: 20 });
  const earlier = {
    parameters: [],
    terms: result.terms.map(({ name }, term) => ({ name, labels: levels[term].labels, coefficients: [] })),
    latent: { ...encoding.latent, ends: latent.ends },
  };
  const firstSigmas = (model, start) =>
    [1, 2, 3, 4, 5, 6].map((seed) => {
      const plan = planOf(model, start, seed);
      const { length, [length - 1]: sigma } = plan.outline.parameters;
      return sigma.unit * advance(plan, { pair: 0, firstSweep: 0, sweeps: 1, firstDraw: 0 })[2 * (length - 1)];
    });
  const other = { formula: 'y ~ latent(item, user, rank = 4)' };
  const [cold, warm, turned] = [firstSigmas(LATENT), firstSigmas(LATENT, earlier), firstSigmas(other, earlier)];
  expect(average(cold)).toBeGreaterThan(0.85);
  expect(average(warm)).toBeLessThan(0.65);
  expect(average(turned)).toBeLessThan(0.75);
});

test('a short run says that its predictions are imprecise', async () => {
  const { result } = await fit(TABLE, LATENT, { seed: 1, chains: 2, draws: 12, targetEss: 1 });
  expect(result.converged).toBe(false);
  expect(result.warnings.map(({ code }) => code)).toContain('predictions_not_converged');
});

test.each([
  ['latent(user, item, rank = 0)', /from 1 to 64 as "rank", not 0/],
  ['latent(user, item, 65)', /from 1 to 64/],
  ['latent(user, item, rank = 2.5)', /whole number/],
  ['latent(user, user)', /has "user" twice/],
  ['latent(user)', /needs "item"/],
  ['latent(user, log(x))', /two columns/],
  ['latent(user, itme)', /itme/],
  ['x:latent(user, item)', /a term of its own/],
  ['latent(user, item) + latent(user, genre)', /only one latent/],
])('%s is refused', (term, message) => {
  expect(() => checkFit(TABLE, { formula: `y ~ ${term}` }, {}, {})).toThrow(message);
});

test('what cannot be done with the term, or without it, is refused', async () => {
  const wide = { formula: 'y ~ latent(user, item, rank = 64)' };
  expect(() => checkFit(TABLE, wide, {}, { maxMemoryBytes: 2 ** 24 })).toThrow(/MiB.*lower rank/);
  expect(() => checkFit(TABLE, LATENT, { algorithm: 'gibbs' }, {})).toThrow(/latent terms/);
  expect(() => checkFit(TABLE, { ...LATENT, priors: { sd: 'constant(1)' } }, {}, {})).toThrow(/constant prior/);
  expect(() => analyseMixing(TABLE, LATENT)).toThrow(/no latent\(\) term/);
  const additive = load(await fit(TABLE, { formula: 'y ~ (1 | user) + (1 | item)' }, { seed: 1, draws: 10 }));
  expect(() => askSimilar(additive, { factor: 'item', level: 0, limit: 3 }).answer([])).toThrow(
    /Add latent\(user, item\)/,
  );
});

test.each([10, 11, 20, 21, 47, 161])('of %d draws, a budget for ten keeps ten, each whole', async (draws) => {
  const model = buildModel(TABLE, LATENT);
  const settings = resolveSettings({ chains: 2, seed: 1, warmup: 4, draws });
  const keep = (drawBudgetBytes) => {
    const plan = planFit(model, settings, { drawBudgetBytes });
    advance(plan, { pair: 0, firstSweep: 0, sweeps: draws, firstDraw: 0 });
    const slice = { draws, index: 0, count: 1 };
    summariseLevels(plan, slice);
    gatherVectors(plan, slice);
    return { plan, levels: effectsByTerm(plan, draws)[0][0].draws, vectors: latentVectors(plan, draws).draws };
  };
  const all = keep(2 ** 24);
  const thinned = keep(10 * 2 * 4 * (92 + latentValues(model.outline)));
  const kept = keptDraws(thinned.plan, draws);
  const indices = Array.from({ length: kept.perChain }, (_, place) => keptIndex(kept, place));
  expect(new Set(indices).size).toBe(10);
  expect(draws - indices[9]).toBeLessThanOrEqual(kept.stride);
  expect(thinned.levels).toEqual(all.levels.filter((_, at) => indices.includes(at % draws)));
  expect(thinned.vectors).toEqual(all.vectors.filter((_, at) => indices.includes(Math.floor(at / 3) % draws)));
});
