import { describe, expect, test } from 'vitest';
import { fit, summariseDraws, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { advance } from '../dist/run/advance.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { levelDraws } from './support/dense-posterior.js';
import { levels, randomDesign, randomSource, simulateResponse } from './support/designs.js';
import { codes } from './support/lists.js';
import { average, standardDeviation } from './support/statistics.js';

const columns = randomDesign(1, { rows: 600, factors: { a: { levels: 70 }, b: { levels: 50 }, c: { levels: 6 } } });
// Eighths stay exact beside 1e9.
columns.y = simulateResponse(randomSource(1), columns, { intercept: 3, sds: { a: 1, b: 2, c: 0.5 }, sigma: 1 }).y.map(
  (value) => Math.round(8 * value) / 8,
);
const MODEL = { formula: 'y ~ (1 | a) + (1 | b) + (1 | c)' };

const run = (sampler = {}, changes = {}, model = MODEL) =>
  fit(tableFromColumns({ ...columns, ...changes }), model, { seed: 1, ...sampler });

describe('units', () => {
  test.each([
    [1e9, 1],
    [0, 1e-9],
  ])('adding %d to the response and scaling it by %d does only that to the answer', async (shift, scale) => {
    const [plain, changed] = [await run(), await run({}, { y: columns.y.map((value) => shift + scale * value) })];
    changed.result.parameters.forEach((parameter, index) => {
      const original = plain.result.parameters[index];
      for (const key of ['mean', 'q5', 'median', 'q95'])
        expect((parameter[key] - (index === 0 ? shift : 0)) / scale).toBeCloseTo(original[key], 5);
      expect(parameter.sd / scale).toBeCloseTo(original.sd, 5);
      expect(parameter.essBulk / original.essBulk).toBeCloseTo(1, 4);
    });
    expect(changed.effects[0][0].summaries.mean[3] / scale).toBeCloseTo(plain.effects[0][0].summaries.mean[3], 5);
  });

  test('scaling the weights scales only sigma', async () => {
    const weighted = (size) =>
      run({}, { w: columns.y.map((_, row) => size * (1 + (row % 3))) }, { ...MODEL, weights: 'w' });
    const [light, heavy] = [(await weighted(1)).result, (await weighted(2 ** 40)).result];
    expect(heavy.parameters.at(-1).mean / light.parameters.at(-1).mean).toBeCloseTo(2 ** 20, 1);
    expect(heavy.varianceShares[0].mean).toBeCloseTo(light.varianceShares[0].mean, 6);
  });

  test('a row of weight 0 is the same as no row', async () => {
    const padded = {
      a: [...columns.a, 'new'],
      b: [...columns.b, 'new'],
      c: [...columns.c, 'new'],
      y: [...columns.y, 1e6],
      w: [...columns.y.map(() => 1), 0],
    };
    const [plain, withRow] = [await run(), await run({}, padded, { ...MODEL, weights: 'w' })];
    expect(withRow.parameterDraws).toEqual(plain.parameterDraws);
    expect(withRow.result).toMatchObject({ rowsUsed: 600, rowsDropped: 1 });
  });
});

describe('seeds', () => {
  test('a chain does not depend on how many run beside it', async () => {
    const [one, three] = [await run({ chains: 1, draws: 50 }), await run({ chains: 3, draws: 50 })];
    expect(three.parameterDraws[1].subarray(0, 50)).toEqual(one.parameterDraws[1]);
    expect(new Set([0, 50, 100].map((draw) => three.parameterDraws[1][draw])).size).toBe(3);
  });

  test('the resolved model and sampler repeat a fit', async () => {
    const first = await fit(tableFromColumns(columns), MODEL);
    const again = await fit(tableFromColumns(columns), first.result.model, first.result.sampler);
    expect(again.parameterDraws).toEqual(first.parameterDraws);
    expect((await run({ seed: first.result.sampler.seed + 1 })).parameterDraws).not.toEqual(first.parameterDraws);
  });

  test('chains start further apart than the posterior is wide', async () => {
    const settings = resolveSettings({ algorithm: 'gibbs', chains: 16, seed: 1 });
    const plan = planFit(buildModel(tableFromColumns(columns), MODEL), settings);
    const starts = plan.layout.states.flatMap((state, pair) => {
      advance(plan, { pair, firstSweep: 0, sweeps: 0, firstDraw: null });
      return [...state.scales[0].logScale];
    });
    const { q5, q95 } = (await run()).result.parameters[1];
    expect(Math.max(...starts) - Math.min(...starts)).toBeGreaterThan(4 * Math.log(q95 / q5));
  });
});

test.each(['gaussian', 'poisson'])(
  'a %s refit starts near the earlier fit, matched by label, but more widely spread',
  async (family) => {
    const model = { ...MODEL, family };
    const y = family === 'gaussian' ? columns.y : columns.y.map((value) => Math.round(Math.exp(value / 2)));
    const { result, levels: levelsOfTerm, effects } = await run({ draws: 200 }, { y }, model);
    const terms = result.terms.map(({ name }, term) => ({
      name,
      labels: levelsOfTerm[term].labels,
      coefficients: [{ name: 'Intercept', ...effects[term][0].summaries }],
    }));
    // A new first label moves every level of b along.
    const built = buildModel(tableFromColumns({ ...columns, y, b: columns.b.with(0, '!') }), model);
    const plan = planFit(built, resolveSettings({ chains: 32, seed: 1 }), {}, { parameters: result.parameters, terms });
    const { unit } = plan.outline.parameters[2];
    const starts = plan.layout.states.flatMap((state, pair) => {
      advance(plan, { pair, firstSweep: 0, sweeps: 0, firstDraw: null });
      return [...(state.scales?.[1] ?? state.factors[1].covariance.scales[0]).logScale].map(
        (logScale) => unit * Math.exp(logScale),
      );
    });
    const { median, sd } = summariseDraws([Float64Array.from(starts)]);
    expect(median / result.parameters[2].median).toBeCloseTo(1, 0.3);
    expect(sd).toBeGreaterThan(2 * result.parameters[2].sd);
    expect(unit * plan.warmStart[1].centres[plan.positionOfLevel[1][1]]).toBeCloseTo(
      effects[1][0].summaries.mean[0],
      10,
    );
    expect(plan.warmStart[1].spreads[plan.positionOfLevel[1][0]]).toBeNaN();
  },
);

describe('stopping', () => {
  test('goes on until every parameter has the target ESS', async () => {
    const { result } = await run({ targetEss: 3000 });
    expect(result).toMatchObject({ converged: true, warnings: [] });
    for (const { essBulk, essTail, rhat } of result.parameters) {
      expect(Math.min(essBulk, essTail)).toBeGreaterThanOrEqual(3000);
      expect(rhat).toBeLessThanOrEqual(1.01);
    }
  });

  test('lengthens the warm-up of a slow sampler', async () => {
    const { result } = await run({ algorithm: 'gibbs', targetEss: 200 });
    expect(result.converged).toBe(true);
    expect(result.sampler.warmup).toBeGreaterThan(100);
  });

  test.each([1, 5, 33])('makes exactly %d draws, and says that they are too few', async (draws) => {
    const fitted = await run({ draws, warmup: 0 });
    expect(fitted.parameterDraws[0]).toHaveLength(4 * draws);
    expect(fitted.result.converged).toBe(false);
    expect(codes(fitted.result)).toEqual(expect.arrayContaining(['not_converged', 'low_ess']));
  });

  test('gives up at the time limit, and says so', async () => {
    const { result } = await run({ algorithm: 'gibbs', targetEss: 900_000, maxSeconds: 0.2 });
    expect(result.converged).toBe(false);
    expect(result.warnings[0].message).toMatch(/limit of 0.2 seconds.*maxSeconds/);
  });

  test('stops when aborted, and reports rising progress until then', async () => {
    const controller = new AbortController();
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction) === 3 && controller.abort();
    await expect(
      fit(tableFromColumns(columns), MODEL, { draws: 400_000 }, { signal: controller.signal, onProgress }),
    ).rejects.toThrow(/abort/i);
    expect(fractions).toEqual(fractions.toSorted((left, right) => left - right));
  });
});

describe('the result', () => {
  test('shares of variance sum to 1, and averages and spreads are those of the levels', async () => {
    const fitted = await run();
    const { varianceShares, factorAverages, terms } = fitted.result;
    expect(varianceShares.reduce((total, { mean }) => total + mean, 0)).toBeCloseTo(1, 10);
    expect(varianceShares.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'residual']);
    const ofC = levelDraws(fitted).slice(-6);
    const [averages, spreads] = [average, standardDeviation].map((statistic) =>
      ofC[0].map((_, draw) => statistic(ofC.map((series) => series[draw]))),
    );
    expect(factorAverages[2].sd).toBeCloseTo(summariseDraws([averages]).sd, 5);
    expect(terms[2].finiteSd.median).toBeCloseTo(summariseDraws([spreads]).median, 5);
  });

  test('a constant parameter is reported exactly, with no diagnostics', async () => {
    const { result } = await run(
      {},
      {},
      { ...MODEL, priors: { sd: 'normal(0, 3)', sd_c__Intercept: 'constant(0.3)' } },
    );
    expect(result.parameters[3]).toMatchObject({
      name: 'sd_c__Intercept',
      mean: 0.3,
      sd: 0,
      q95: 0.3,
      rhat: null,
      essBulk: null,
    });
    expect(result.model.priors).toMatchObject({
      b_Intercept: 'flat',
      sd_a__Intercept: 'normal(0, 3)',
      sd_c__Intercept: 'constant(0.3)',
    });
    expect(result.converged).toBe(true);
  });

  test("the running ESS of slow levels is near the estimator's on all their draws", async () => {
    // With known scales the chain is Gaussian, so both estimate the same thing.
    const priors = { sd: 'constant(0.5)', sigma: 'constant(1)' };
    const fitted = await run({ algorithm: 'gibbs', draws: 8000, warmup: 1000 }, {}, { ...MODEL, priors });
    levelDraws(fitted)
      .slice(-6)
      .forEach((series, level) => {
        const { essBulk } = summariseDraws(
          [0, 1, 2, 3].map((chain) => series.subarray(chain * 8000, (chain + 1) * 8000)),
        );
        expect(essBulk).toBeLessThan(3200);
        expect(Math.abs(Math.log(fitted.effects[2][0].summaries.essBulk[level] / essBulk))).toBeLessThan(Math.log(1.5));
      });
  });

  test('a response that the factors explain exactly is refused', async () => {
    const y = columns.a.map((a, row) => Number(a) + 3 * Number(columns.b[row]));
    await expect(run({ maxSeconds: 2 }, { y })).rejects.toThrow(/explain the response (almost )?exactly/);
  });
});

describe('auto mixes well', () => {
  test.each([
    ['nested large factors', { rows: 6000, factors: { a: levels(6), b: levels(30, 'a'), c: levels(4, 'b') } }],
    ['disconnected communities', { rows: 6000, factors: { a: levels(40), b: levels(30) }, communities: 4 }],
    ['levels of one or two rows', { rows: 2000, factors: { a: levels(4000) } }],
  ])('on %s', async (_, design) => {
    const data = randomDesign(2, design);
    const sds = Object.fromEntries(Object.keys(data).map((name) => [name, 1]));
    const { y } = simulateResponse(randomSource(2), data, { intercept: 0, sds, sigma: 0.5 });
    const { result } = await fit(
      tableFromColumns({ ...data, y }),
      { response: 'y', factors: Object.keys(sds) },
      { seed: 1, draws: 1000 },
    );
    expect(
      Math.min(...result.parameters.map(({ essBulk }) => essBulk), ...result.terms.map(({ minEssBulk }) => minEssBulk)),
    ).toBeGreaterThan(0.3 * 4000);
  });
});
