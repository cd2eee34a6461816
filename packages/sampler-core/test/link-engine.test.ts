// The engine for links on designs too large for calibration, where it takes its Newton moves, merges rows and multiplies
// odds. With one factor the posterior of the intercept and σ is a double integral, which quadrature gives.
import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { logistic, softplus } from '../dist/math/special.js';
import { buildModel } from '../dist/model/model.js';
import { advance } from '../dist/run/advance.js';
import { assess } from '../dist/run/assess.js';
import { planFit } from '../dist/run/plan.js';
import { runChains } from '../dist/run/schedule.js';
import { resolveSettings } from '../dist/run/settings.js';
import { SCALE_METHOD } from '../dist/samplers/link/state.js';
import { summariseRun } from '../dist/summary/result.js';
import { randomSource } from './support/designs.js';
import { drawResponse } from './support/responses.js';

const PRIORS = { Intercept: 'normal(0, 5)', sd: 'normal(0, 5)' };
const CUMULANTS = { bernoulli: softplus, poisson: Math.exp };
/** A normal error passes this many standard errors once in 100,000 times. */
const Z_LIMIT = 4.42;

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
  const run = await runChains(plan, {
    advance: (stretch) => advance(plan, stretch, kernels),
    assess: (trace) => assess(plan, trace),
  });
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
    expect(worstError(parameters, exact)).toBeLessThan(Z_LIMIT);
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
    expect(worstError((await sample(columns, model, tamper)).parameters, exact)).toBeGreaterThan(Z_LIMIT);
  });

  test('disagree when the Jacobian of the bend is left out', async () => {
    const tamper = (kernels) => ({
      ...kernels,
      carryAlongCurve(...values) {
        kernels.carryAlongCurve(...values);
        values.at(-1).fill(0);
      },
    });
    expect(worstError((await sample(columns, model, tamper)).parameters, exact)).toBeGreaterThan(Z_LIMIT);
  });

  test.each([15, 150, 900])('are unmoved by rows whose outcome an offset of %d makes certain', async (size) => {
    const certain = [0, 1, 2, 3, 4, 5, 6, 7].map((row) => (kind.family === 'bernoulli' ? row % 2 : 0));
    const padded = {
      g: [...columns.g, ...certain.map((_, row) => row)],
      y: [...columns.y, ...certain],
      known: [...columns.g.map(() => 0), ...certain.map((y) => (y ? size : -size))],
    };
    const { parameters } = await sample(padded, { ...model, formula: 'y ~ offset(known) + (1 | g)' });
    expect(worstError(parameters, exact)).toBeLessThan(Z_LIMIT);
  });
});

test('two answers a level disagree when every offer to a level is taken', async () => {
  const kind = CASES['two answers a level'];
  const { columns, totals } = simulate(kind);
  const tamper = (kernels) => ({ ...kernels, fillUniform: (_, target) => void target.fill(1e-300) });
  const { parameters } = await sample(columns, { formula: 'y ~ (1 | g)', family: 'bernoulli' }, tamper);
  expect(worstError(parameters, byQuadrature(kind, totals))).toBeGreaterThan(Z_LIMIT);
});

test('a product over a million rows with extreme odds neither overflows nor loses precision', () => {
  const arena = new Arena();
  const [rows, predictors] = [2 ** 20, [169, -169, 0.3, -40]];
  const products = {
    starts: arena.integersFrom([0, rows]),
    codes: arena.integersFrom(Array.from({ length: rows }, (_, row) => (row >> 4) % 4)),
    source: arena.broadcast(predictors.map(Math.exp)),
    patterns: null,
    patternValues: arena.lanes(0),
    weights: null,
  };
  const total = (of) => (rows / 4) * predictors.reduce((sum, predictor) => sum + of(predictor), 0);
  for (const curvature of [null, arena.lanes(1)]) {
    const sums = { logLikelihood: arena.lanes(1), gradient: arena.lanes(1), curvature, patternSlopes: null };
    const terms = { effects: arena.lanes(1), shift: arena.lanes(1), events: arena.lanes(1), extent: 169 };
    simdKernels(arena.memory).logisticProducts({ ...products, multipliers: arena.broadcast([1]) }, terms, null, sums);
    expect(-sums.logLikelihood[0] / total(softplus)).toBeCloseTo(1, 12);
    expect(-sums.gradient[1] / total(logistic)).toBeCloseTo(1, 10);
  }
});

// The first has the most rows that one level may have in single precision, and the second the widest odds.
test.each([
  [100_000, (random) => random.normal() - 2],
  [1000, (random) => [20, -20, 20, 0.3][random.below(4)]],
])('rounding to single precision moves the log density of %d rows by under 0.01', (rows, predictorOf) => {
  const [arena, random] = [new Arena(), randomSource(3)];
  const kernels = simdKernels(arena.memory);
  const predictors = Array.from({ length: rows }, () => predictorOf(random));
  const level = { starts: arena.integersFrom([0, rows]), others: arena.singles(rows), multipliers: arena.singles(1) };
  kernels.exponentiateSingles(arena.broadcast(predictors), null, level.others);
  const [effect, none, room, logLikelihood, gradient] = Array.from({ length: 5 }, () => arena.lanes(1));
  for (const curvature of [null, arena.lanes(1)]) {
    for (let trial = 0; trial < 10; trial++) {
      kernels.exponentiateSingles(effect.fill(2 * random.uniform() - 1), null, level.multipliers);
      kernels.logisticSingles({ ...level, room }, effect, none, { logLikelihood, gradient, curvature });
      const total = (of) => predictors.reduce((sum, predictor) => sum + of(predictor + effect[0]), 0);
      expect(Math.abs(logLikelihood[0] + total(softplus))).toBeLessThan(0.01);
      expect(-gradient[1] / total(logistic)).toBeCloseTo(1, 4);
    }
  }
});

test('the curve of σ leads back by the opposite move, and its Jacobian and slopes are those of differences', () => {
  const [arena, random] = [new Arena(), randomSource(4)];
  const kernels = simdKernels(arena.memory);
  const scalar = (value) => arena.broadcast([value]);
  for (let trial = 0; trial < 20; trial++) {
    const [effect, precision, mean] = [random.normal(), Math.exp(random.normal()), Math.exp(random.normal())];
    const surrogate = { curvature: [scalar(mean)], pull: [scalar(random.normal())], skew: scalar(random.normal()) };
    const carry = (from, ends) => {
      const [offer, logJacobian] = [scalar(0), scalar(0)];
      kernels.carryAlongCurve(scalar(from), surrogate, arena.broadcast(ends), offer, logJacobian);
      return [offer[0], logJacobian[0]];
    };
    const ends = [precision, 1.3 * precision, 0.2];
    const [there, logJacobian] = carry(effect, ends);
    expect(carry(there, [ends[1], ends[0], -ends[2]])[0]).toBeCloseTo(effect, 10);
    const slope = (carry(effect + 1e-6, ends)[0] - carry(effect - 1e-6, ends)[0]) / 2e-6;
    expect(Math.log(slope) + 0.5 * Math.log((mean + ends[1]) / (mean + ends[0]))).toBeCloseTo(logJacobian, 6);

    // A level with two counts.
    const sums = (rise, growth) => {
      const [own, bend] = carry(effect, [precision, precision + growth, rise]);
      const expected = mean * Math.exp(own + rise);
      const point = {
        effects: [scalar(own)],
        logLikelihood: scalar(2 * (own + rise) - expected),
        gradient: [scalar(2 - expected)],
      };
      const out = arena.lanes(3);
      kernels.sumAlongCurve(point, surrogate, scalar(precision + growth), out);
      return [out[0] + bend, out[2], out[4]];
    };
    expect((sums(1e-6, 0)[0] - sums(-1e-6, 0)[0]) / 2e-6).toBeCloseTo(sums(0, 0)[1], 5);
    expect((sums(0, 1e-6)[0] - sums(0, -1e-6)[0]) / 2e-6).toBeCloseTo(sums(0, 0)[2], 5);
  }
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
