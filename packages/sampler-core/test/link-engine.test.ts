// The engine for links on designs too large for calibration, where it takes its Newton moves, merges rows and multiplies
// odds. With one factor the posterior of the intercept and σ is a double integral, which quadrature gives.
import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { softplus } from '../dist/math/special.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { SCALE_METHOD } from '../dist/samplers/link/state.js';
import { summariseRun } from '../dist/summary/result.js';
import { randomSource } from './support/designs.js';
import { drawResponse } from './support/responses.js';
import { runPlan } from './support/runs.js';
import { NORMAL_LIMIT } from './support/statistics.js';

const PRIORS = { Intercept: 'normal(0, 5)', sd: 'normal(0, 5)' };
const CUMULANTS = { bernoulli: softplus, poisson: Math.exp };

function simulate({ family, levels, rows, intercept, sd }) {
  const random = randomSource(1);
  const columns = { g: [], y: [] };
  const totals = new Map();
  for (let level = 0; level < levels; level++) {
    const predictor = intercept + sd * random.normal();
    const ys = Array.from({ length: rows }, () => drawResponse(random, { family }, predictor, { trials: 1 }));
    columns.g.push(...ys.map(() => level));
    columns.y.push(...ys);
    const total = ys.reduce((sum, y) => sum + y);
    totals.set(total, (totals.get(total) ?? 0) + 1);
  }
  return { columns, totals };
}

const grid = (from, to, count) => Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 0.5)) / count);

/** The means and standard deviations of the intercept and σ, over a box that holds their posterior. */
function byQuadrature({ family, rows, box }, totals) {
  const points = grid(...box[0], 40).flatMap((intercept) => grid(...box[1], 40).map((sd) => [intercept, sd]));
  const nodes = grid(-7, 7, 200);
  const logDensities = points.map(([intercept, sd]) => {
    const rest = nodes.map((z) => -0.5 * z * z - rows * CUMULANTS[family](intercept + sd * z));
    let sum = -(intercept ** 2 + sd ** 2) / 50;
    for (const [total, count] of totals)
      sum += count * Math.log(nodes.reduce((mass, z, i) => mass + Math.exp(rest[i] + total * (intercept + sd * z)), 0));
    return sum;
  });
  const greatest = Math.max(...logDensities);
  const weights = logDensities.map((value) => Math.exp(value - greatest));
  const moment = (of) =>
    weights.reduce((sum, weight, i) => sum + weight * of(points[i]), 0) / weights.reduce((a, b) => a + b);
  return [0, 1].map((axis) => {
    const mean = moment((point) => point[axis]);
    return { mean, sd: Math.sqrt(moment((point) => (point[axis] - mean) ** 2)) };
  });
}

async function sample(columns, model, tamper = (kernels) => kernels) {
  const built = buildModel(tableFromColumns(columns), { priors: PRIORS, ...model });
  const plan = planFit(built, resolveSettings({ seed: 1, chains: 2, draws: 1500 }));
  const kernels = tamper(simdKernels(plan.memory));
  const run = await runPlan(plan, kernels);
  return { ...plan.layout, parameters: summariseRun(plan, run).result.parameters };
}

/** The greatest error of a mean or a standard deviation, in Monte Carlo standard errors. */
function worstError(parameters, exact) {
  return Math.max(
    ...exact.flatMap(({ mean, sd }, index) => {
      const { essBulk, essTail, ...own } = parameters[index];
      return [
        Math.abs(own.mean - mean) / (sd / Math.sqrt(essBulk)),
        Math.abs(own.sd / sd - 1) * Math.sqrt(Math.min(essBulk, essTail)),
      ];
    }),
  );
}

const CASES = {
  'rare clicks': {
    family: 'bernoulli',
    levels: 500,
    rows: 12,
    intercept: -2.5,
    sd: 1,
    box: [
      [-3.1, -1.9],
      [0.5, 1.6],
    ],
  },
  'two answers a level': {
    family: 'bernoulli',
    levels: 500,
    rows: 2,
    intercept: 1,
    sd: 4,
    box: [
      [-0.6, 3],
      [1.5, 8],
    ],
  },
  counts: {
    family: 'poisson',
    levels: 300,
    rows: 2,
    intercept: 0,
    sd: 0.8,
    box: [
      [-0.5, 0.5],
      [0.4, 1.3],
    ],
  },
};

describe.each(Object.entries(CASES))('%s', (name, kind) => {
  const { columns, totals } = simulate(kind);
  const exact = byQuadrature(kind, totals);
  const model = { formula: 'y ~ (1 | g)', family: kind.family };

  test('agree with quadrature, by the Newton move', async () => {
    const { parameters, states, design } = await sample(columns, model);
    expect(worstError(parameters, exact)).toBeLessThan(NORMAL_LIMIT);
    expect(states[0].factors[0].scaleMethod[0]).toBe(SCALE_METHOD.newton);
    expect(states[0].stretch.isOn[0]).toBe(Number(kind.family === 'bernoulli'));
    expect(design.cells).toBe(name === 'two answers a level' ? 1000 : kind.levels);
    expect(Math.min(...parameters.map(({ essBulk }) => essBulk)) / 3000).toBeGreaterThan(0.08);
  });

  test('disagree when the Jacobian in the acceptance ratio is a little wrong', async () => {
    const tamper = (kernels) => ({
      ...kernels,
      sumAlongCurve(point, surrogate, precision, out) {
        kernels.sumAlongCurve(point, surrogate, precision, out);
        surrogate.curvature[0].forEach((value, i) => (out[i & 1] -= 0.1 * Math.log(value + precision[i & 1])));
      },
    });
    expect(worstError((await sample(columns, model, tamper)).parameters, exact)).toBeGreaterThan(NORMAL_LIMIT);
  });

  test('disagree when the Jacobian of the bend is left out', async () => {
    const tamper = (kernels) => ({
      ...kernels,
      carryAlongCurve(...values) {
        kernels.carryAlongCurve(...values);
        values.at(-1).fill(0);
      },
    });
    expect(worstError((await sample(columns, model, tamper)).parameters, exact)).toBeGreaterThan(NORMAL_LIMIT);
  });

  test.each([15, 150, 900])('are unmoved by rows whose outcome an offset of %d makes certain', async (size) => {
    const certain = [0, 1, 2, 3, 4, 5, 6, 7].map((row) => (kind.family === 'bernoulli' ? row % 2 : 0));
    const padded = {
      g: [...columns.g, ...certain.map((_, row) => row)],
      y: [...columns.y, ...certain],
      known: [...columns.g.map(() => 0), ...certain.map((y) => (y ? size : -size))],
    };
    const { parameters } = await sample(padded, { ...model, formula: 'y ~ offset(known) + (1 | g)' });
    expect(worstError(parameters, exact)).toBeLessThan(NORMAL_LIMIT);
  });
});

test('two answers a level disagree when every offer to a level is taken', async () => {
  const kind = CASES['two answers a level'];
  const { columns, totals } = simulate(kind);
  const tamper = (kernels) => ({ ...kernels, fillUniform: (_, target) => void target.fill(1e-300) });
  const { parameters } = await sample(columns, { formula: 'y ~ (1 | g)', family: 'bernoulli' }, tamper);
  expect(worstError(parameters, byQuadrature(kind, totals))).toBeGreaterThan(NORMAL_LIMIT);
});

test('counts in the trillions pin their levels down', async () => {
  const random = randomSource(2);
  const logMeans = Array.from({ length: 30 }, () => 27 + random.normal());
  const g = Array.from({ length: 90 }, (_, row) => row % 30);
  const y = g.map((level) => Math.round(Math.exp(logMeans[level]) + Math.exp(logMeans[level] / 2) * random.normal()));
  const { result, effects, levels } = await fit(
    tableFromColumns({ g, y }),
    { formula: 'y ~ (1 | g)', family: 'poisson' },
    { seed: 1 },
  );
  expect(result.converged).toBe(true);
  levels[0].labels.forEach((label, level) =>
    expect(result.parameters[0].mean + effects[0][0].summaries.mean[level]).toBeCloseTo(logMeans[label], 4),
  );
});

test('a group that is all 0 or all 1 has a finite effect of the right sign', async () => {
  const g = Array.from({ length: 600 }, (_, row) => row % 12);
  const y = g.map((level, row) => (level < 4 ? 0 : level < 8 ? 1 : Number(row % 5 < 2)));
  const { result, effects, levels } = await fit(
    tableFromColumns({ g, y }),
    { formula: 'y ~ (1 | g)', family: 'bernoulli' },
    { seed: 1 },
  );
  expect(result.converged).toBe(true);
  const totalOf = (label) => result.parameters[0].mean + effects[0][0].summaries.mean[levels[0].labels.indexOf(label)];
  expect(totalOf('0')).toBeLessThan(-5);
  expect(totalOf('5')).toBeGreaterThan(5);
  expect(totalOf('9')).toBeCloseTo(Math.log(2 / 3), 1);
});
