import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { fit, tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { compareWithExact, levelDraws, thinnedParameter, Z_LIMIT } from './support/dense-posterior.js';
import { randomSource } from './support/designs.js';
import { runPlan } from './support/runs.js';
import { SLOPE_DESIGNS, slopeProblem } from './support/slope-designs.js';

const SIGMA = 1.3;
const CORRELATION = 0.45;
const sdOf = (coefficient) => (coefficient === '1' ? 0.9 : 0.5);

function withKnownScales(name) {
  const problem = slopeProblem(name);
  const random = randomSource(1);
  problem.columns.y = problem.columns.x.map((x) => 3 + x + 2 * random.normal());
  const priors = { sigma: `constant(${SIGMA})`, cor: `constant(${CORRELATION})`, sd: `constant(${sdOf('x')})` };
  for (const [factor, runs] of Object.entries(problem.terms))
    if (runs[0][0] === '1') priors[`sd_${factor}__Intercept`] = `constant(${sdOf('1')})`;
  return { ...problem, table: tableFromColumns(problem.columns), model: { ...problem.model, priors } };
}

/** Of the fixed effects, and then of the levels by term, coefficient and label. */
function exactPosterior({ columns, terms, fixedRow, valueOf }, levels) {
  const effects = Object.entries(terms).flatMap(([factor, runs], term) =>
    runs.flatMap((run) => {
      const covariance = run.map((r) => run.map((c) => sdOf(r) * sdOf(c) * (r === c ? 1 : CORRELATION)));
      const precision = inverse(new Matrix(covariance));
      return run.flatMap((name, r) => levels[term].labels.map((label) => ({ factor, name, r, label, precision })));
    }),
  );
  const design = new Matrix(
    columns.y.map((_, row) => [
      ...fixedRow(row),
      ...effects.map(({ factor, name, label }) => (columns[factor][row] === label ? valueOf(name, row) : 0)),
    ]),
  );
  const all = [...fixedRow(0).map(() => ({})), ...effects];
  const prior = all.map(({ precision, label, r }) =>
    all.map((other) =>
      precision && other.precision === precision && other.label === label ? precision.get(r, other.r) : 0,
    ),
  );
  const rowPrecisions = columns.y.map((_, row) => (columns.w?.[row] ?? 1) / SIGMA ** 2);
  const weighted = design.clone().mulColumnVector(rowPrecisions).transpose();
  const covariance = inverse(weighted.mmul(design).add(prior));
  return { mean: covariance.mmul(weighted.mmul(Matrix.columnVector(columns.y))).to1DArray(), covariance };
}

test.each(Object.keys(SLOPE_DESIGNS))('with known scales, the dense posterior is matched on %s', async (name) => {
  const problem = withKnownScales(name);
  const fitted = await fit(problem.table, problem.model, { seed: 1, warmup: 200, draws: 2500 });
  const draws = [...problem.fixedRow(0).map((_, index) => thinnedParameter(fitted, index)), ...levelDraws(fitted)];
  const { worstZ, coarsest } = compareWithExact(draws, exactPosterior(problem, fitted.levels), randomSource(2));
  expect(worstZ).toBeLessThan(Z_LIMIT);
  expect(coarsest).toBeLessThan(0.05);
});

test('with many levels the covariance jumps, and agrees with slices of one parameter at a time', async () => {
  const random = randomSource(3);
  const levels = Array.from({ length: 300 }, () => [random.normal(), random.normal()]);
  const g = Array.from({ length: 1800 }, (_, row) => row % 300);
  const x = g.map(() => random.normal());
  const y = g.map(
    (level, row) => levels[level][0] * (1 + 0.3 * x[row]) + 0.6 * levels[level][1] * x[row] + random.normal(),
  );
  const model = buildModel(tableFromColumns({ g, x, y }), { formula: 'y ~ x + (x | g)' });
  const sample = async (warmup) => {
    const plan = planFit(model, resolveSettings({ seed: 1, warmup, draws: 1000 }));
    const { assessment } = await runPlan(plan);
    return [assessment.parameters, plan.layout.states.map(({ blocks }) => blocks[0].tiers[0].joint.counts.at(-1))];
  };
  // Seven sweeps of warm-up are too few to try jumps.
  const [[jumped, isJumping], [sliced, isJumpingEarly]] = [await sample(100), await sample(7)];
  expect([isJumping, isJumpingEarly]).toEqual([
    [1, 1],
    [0, 0],
  ]);
  jumped.forEach(({ mean, sd, essBulk, essTail }, index) => {
    const other = sliced[index];
    const error = Math.sqrt(1 / Math.min(essBulk, essTail) + 1 / Math.min(other.essBulk, other.essTail));
    expect(Math.abs(mean - other.mean) / sd).toBeLessThan(Z_LIMIT * error);
    expect(Math.abs(sd / other.sd - 1)).toBeLessThan(Z_LIMIT * error * Math.SQRT1_2);
    expect(essBulk).toBeGreaterThan(2000);
  });
});

describe('those designs reach', () => {
  const [panel, crossed, tiers, small, cells] = Object.keys(SLOPE_DESIGNS).map((name) => () => {
    const { table, model } = withKnownScales(name);
    return planFit(buildModel(table, model), resolveSettings({})).layout.design;
  });
  const kinds = ({ blocks }) => blocks.flatMap(({ couplings }) => couplings.flatMap((to) => to?.kind ?? []));

  test('levels that share their cases', () => expect(panel().blocks[0].tiers[0].cases.levels).toHaveLength(4));

  test('tables of rows, between blocks of both kinds', () => {
    expect(crossed().blocks.map(({ kind }) => kind)).toEqual(['slopes', 'slopes', 'intercepts']);
    expect(new Set(kinds(crossed()))).toEqual(new Set(['rows', 'transposedRows']));
  });

  test('nested tiers, and slopes in the core', () => {
    expect(tiers().blocks.map((block) => [block.width, block.tiers.length])).toEqual([[3, 3]]);
    expect(small().core.factors).toHaveLength(2);
  });

  test('tables of cells, and shifts of both coefficients', () => {
    expect(kinds(cells())).toEqual(['table', 'table']);
    expect(cells().shifts[0].coefficients).toHaveLength(2);
  });
});

test('a correlation that neither data nor prior keep from 1 stops short of where rounding would take over', async () => {
  const random = randomSource(4);
  const levels = Array.from({ length: 200 }, random.normal);
  const g = Array.from({ length: 1200 }, (_, row) => row % 200);
  const x = g.map(() => random.normal());
  const y = g.map((level, row) => levels[level] * (1 + 0.5 * x[row]) + 0.3 * random.normal());
  const model = { formula: 'y ~ x + (x | g)', priors: { cor: 'lkj(0.02)' } };
  const { result, parameterDraws } = await fit(tableFromColumns({ g, x, y }), model, { seed: 1, draws: 300 });
  const place = (name) => result.parameters.findIndex((own) => own.name === name);
  const correlations = parameterDraws[place('cor_g__Intercept__x')];
  expect(Math.max(...correlations)).toBeGreaterThan(1 - 1e-8);
  expect(Math.max(...correlations)).toBeLessThan(1 - 1e-9);
  expect(result.parameters[place('sigma')].mean).toBeCloseTo(0.3, 1);
  expect(result.parameters[place('sigma')].rhat).toBeLessThan(1.02);
});
