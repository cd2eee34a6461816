// Large designs are read through curves, in one kernel, or a level at a time, and step their family's parameters where
// small ones slice them. Calibration reaches none of that, so here each is held to the family's own density.
import { describe, expect, test } from 'vitest';
import { familyNamed } from '../dist/families/index.js';
import { tableFromColumns } from '../dist/index.js';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { logLeftOut } from '../dist/samplers/link/design/family.js';
import { GRADIENT, RowReader } from '../dist/samplers/link/rows/reader.js';
import { layOutLink, linkChain } from '../dist/samplers/link/sampler.js';
import { publishThresholds } from '../dist/samplers/link/updates/thresholds.js';
import { summariseRun } from '../dist/summary/result.js';
import { randomSource } from './support/designs.js';
import { drawResponse } from './support/responses.js';
import { runPlan } from './support/runs.js';

const TRUTH = { sigma: 0.8, nu: 4, shape: 3, phi: 12, zi: 0.3 };
const PLAIN = 'y ~ (1 | g) + (1 | h)';
const SLOPED = 'y ~ (x | g) + (1 | h)';

function simulate(kind, rows, trials = () => 1) {
  const random = randomSource(3);
  const column = (draw) => Array.from({ length: rows }, (_, row) => draw(row));
  const columns = { g: column(() => random.below(900)), h: column(() => random.below(400)), x: column(random.normal) };
  const n = column(trials);
  const y = column((row) => drawResponse(random, kind, 0.4 + 0.5 * random.normal(), { ...TRUTH, trials: n[row] }));
  return { ...columns, n, y, times: column(() => 1 + random.below(3)) };
}

/** In each lane: the engine's log likelihood and its slope in the intercept, and the same from the family's declaration. */
function evaluate(columns, options, farEffect) {
  const model = buildModel(tableFromColumns(columns), options);
  const arena = new Arena();
  const chain = linkChain(layOutLink(arena, model, 1), 0, simdKernels(arena.memory), null);
  const { design, state } = chain;
  const { parameters, predictive } = familyNamed(options.family);
  const random = randomSource(4);
  for (const { current } of state.factors) current.effects[0].set(current.effects[0].map(() => 0.7 * random.normal()));
  state.factors[0].current.effects[0][0] += farEffect;
  const rows = new RowReader(chain, 0);
  // Whatever an earlier read has left behind must not show.
  rows.read(rows.own.offered, GRADIENT);
  parameters.forEach(({ name, support }, index) => {
    for (const lane of [0, 1]) {
      const value = (state.parameters[2 * index + lane] = TRUTH[name] * (1 + lane));
      state.family.free[2 * index + lane] = Math.log(support === 'chance' ? value / (1 - value) : value);
    }
  });
  rows.read(rows.own.current, GRADIENT);

  const lanes = [0, 1].map((lane) => {
    const sum = (vector) => vector.reduce((total, value, i) => total + (i % 2 === lane ? value : 0), 0);
    const others = design.factors[1].events[0].map((events, i) => events * state.factors[1].current.effects[0][i]);
    const draws = { predictor: [0], parameters: parameters.map((_, i) => [state.parameters[2 * i + lane]]) };
    const declared = (shift) =>
      model.response.reduce((total, value, row) => {
        draws.predictor[0] = model.factors.reduce(
          (eta, { codes }, f) =>
            eta + state.factors[f].current.effects[0][2 * design.positionOfLevel[f][codes[row]] + lane],
          design.commonOffset + shift,
        );
        const given = { ...draws, size: model.sizes?.[row] ?? 1, model: model.outline.resolved };
        return total + (model.frequencies?.[row] ?? 1) * predictive.logDensity(given, 0, value);
      }, 0);
    const leftOut = parameters.length ? logLeftOut(design, state.family.free[lane]) : 0;
    return {
      whole: declared(0),
      gap: sum(rows.own.current.logLikelihood) + sum(others) + leftOut - declared(0),
      slopeRatio: sum(rows.own.current.gradient[0]) / ((declared(1e-4) - declared(-1e-4)) / 2e-4),
    };
  });
  return { lanes, design };
}

describe('a pass over many rows gives the density that the family declares', () => {
  test.each([
    ['probit', { family: 'bernoulli', link: 'probit' }, 2, PLAIN],
    ['probit with slopes', { family: 'bernoulli', link: 'probit' }, 2, SLOPED],
    ['cloglog in trials', { family: 'binomial', link: 'cloglog', trials: 'n' }, 2, PLAIN, (row) => 1 + (row % 9)],
    ['logit with slopes', { family: 'bernoulli' }, 1, SLOPED],
    ['negbinomial with slopes', { family: 'negbinomial' }, 2, SLOPED],
    ['beta', { family: 'beta', frequencies: 'times' }, 2, PLAIN],
    ['beta_binomial', { family: 'beta_binomial', trials: 'n' }, 4, PLAIN, () => 3],
    ['beta_binomial of unequal trials', { family: 'beta_binomial', trials: 'n' }, 7, PLAIN, (row) => 1 + (row % 3)],
    ['zero_inflated_poisson', { family: 'zero_inflated_poisson' }, 2, PLAIN],
    ['zero_inflated_negbinomial', { family: 'zero_inflated_negbinomial' }, 3, PLAIN],
    ['gamma', { family: 'gamma', frequencies: 'times' }, undefined, PLAIN],
    ['student', { family: 'student' }, undefined, PLAIN],
  ])('for %s', (_, kind, curves, formula, trials = () => 1) => {
    const columns = simulate(kind, 7500, trials);
    // The far effect lies beyond the curves.
    for (const farEffect of [0, -20]) {
      const { lanes, design } = evaluate(columns, { ...kind, formula }, farEffect);
      expect(design.curves?.count).toBe(curves);
      // The lanes differ in every effect and parameter, so what is left out depends on none of them.
      expect(Math.abs(lanes[0].gap - lanes[1].gap)).toBeLessThan(1e-6 + 1e-13 * Math.abs(lanes[0].whole));
      for (const { slopeRatio } of lanes) expect(slopeRatio).toBeCloseTo(1, 5);
    }
  });
});

test.each([
  { formula: 'y ~ arm + (x | g) + (1 | h)', family: 'cumulative', link: 'probit' },
  { formula: 'y ~ x + (x | g) + (1 | h)', family: 'poisson' },
])('a pass in parts gives the sums of a whole one, for $formula', (options) => {
  const columns = simulate({ family: 'poisson' }, 34_000);
  const table = tableFromColumns({ ...columns, arm: columns.times, y: columns.y.map((y) => Math.min(y, 3)) });
  const arena = new Arena();
  const layout = layOutLink(arena, buildModel(table, options), 1);
  expect(layout.design.parts).toBe(4);
  const [whole, inParts] = [1, 4].map((parts) => {
    const random = randomSource(4);
    const design = { ...layout.design, parts };
    const chain = linkChain({ ...layout, design }, 0, simdKernels(arena.memory), null);
    const { factors, patterns, thresholds } = chain.state;
    for (const { current } of factors) for (const own of current.effects) own.set(own.map(() => 0.3 * random.normal()));
    if (thresholds) publishThresholds(chain, thresholds, null);
    const [{ current, curvature }] = factors;
    new RowReader(chain, 0).read(current, { curvature: true, patternSlopes: true, thresholdSlopes: true });
    const sums = [current.logLikelihood, ...current.gradient, ...curvature, patterns.slopes, thresholds?.slopes ?? []];
    return sums.flatMap((values) => [...values]);
  });
  expect(whole.filter((value) => value === 0)).toEqual([]);
  expect(inParts.filter((value, i) => !(Math.abs(value - whole[i]) < 1e-9 * (1 + Math.abs(value))))).toEqual([]);
});

describe('a Langevin step of a parameter agrees with quadrature', () => {
  const TIMES = 15;
  const grid = ({ mean, sd }) => Array.from({ length: 17 }, (_, i) => mean + 0.6 * sd * (i - 8));

  test.each([
    ['gamma', { shape: 'gamma(2, 0.1)' }, (shape) => Math.log(shape) - 0.1 * shape],
    ['zero_inflated_poisson', {}, () => 0],
  ])('for %s', async (family, priors, logPrior) => {
    const random = randomSource(6);
    const y = Array.from({ length: 300 }, () => drawResponse(random, { family }, 0.6, TRUTH));
    const model = { formula: 'y ~ 1', family, priors: { ...priors, Intercept: 'normal(0, 100)' } };
    const built = buildModel(tableFromColumns({ y, times: y.map(() => TIMES) }), { ...model, frequencies: 'times' });
    const plan = planFit(built, resolveSettings({ seed: 1, chains: 2, draws: 2000 }));
    const kernels = simdKernels(plan.memory);
    const run = await runPlan(plan, kernels);
    const { parameters } = summariseRun(plan, run).result;
    expect(plan.layout.states[0].family.moves[0].isStepped[0]).toBe(1);

    const { predictive } = familyNamed(family);
    const points = grid(parameters[0]).flatMap((intercept) => grid(parameters[1]).map((own) => [intercept, own]));
    const logs = points.map(([intercept, own]) =>
      y.reduce(
        (total, value) =>
          total + TIMES * predictive.logDensity({ predictor: [intercept], parameters: [[own]] }, 0, value),
        logPrior(own),
      ),
    );
    const weights = logs.map((value) => Math.exp(value - Math.max(...logs)));
    const moment = (of) =>
      weights.reduce((sum, weight, i) => sum + weight * of(points[i][1]), 0) / weights.reduce((a, b) => a + b);
    const mean = moment((value) => value);
    const sd = Math.sqrt(moment((value) => (value - mean) ** 2));
    const { essBulk, essTail, ...own } = parameters[1];
    expect((Math.abs(own.mean - mean) / sd) * Math.sqrt(essBulk)).toBeLessThan(4);
    expect(Math.abs(own.sd / sd - 1) * Math.sqrt(Math.min(essBulk, essTail))).toBeLessThan(4);
  });
});
