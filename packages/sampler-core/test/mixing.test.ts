import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { analyseMixing, fit, tableFromColumns } from '../dist/index.js';
import { spectralRadius } from '../dist/mixing/arnoldi.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { levelDraws, thinnedParameter, Z_LIMIT, zScore } from './support/dense-posterior.js';
import { levels, modelOf, randomDesign, randomSource, simulateResponse } from './support/designs.js';
import { average, centred } from './support/statistics.js';

function analyse(columns, priors) {
  const y = Object.values(columns)[0].map(() => 0);
  return analyseMixing(tableFromColumns({ ...columns, y }), modelOf(columns, priors));
}

function modulusOf(matrix) {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return Math.max(...realEigenvalues.map((real, index) => Math.hypot(real, imaginaryEigenvalues[index])));
}

/** Forms the autoregression matrix as a product of block updates x_B ← x_B − Q_BB⁻¹ (Qx)_B, with all precisions 1. */
function denseRates(columns) {
  const names = modelOf(columns).factors;
  const effects = [{}, ...names.flatMap((name) => [...new Set(columns[name])].map((label) => ({ name, label })))];
  const design = new Matrix(
    columns[names[0]].map((_, row) => effects.map(({ name, label }) => (name ? +(columns[name][row] === label) : 1))),
  );
  const weighted = columns.w ? design.clone().mulColumnVector(columns.w) : design;
  const precision = weighted
    .transpose()
    .mmul(design)
    .add(Matrix.diag(effects.map(({ name }) => +!!name)));
  const all = [...effects.keys()];
  const rateOf = (blocks) =>
    modulusOf(
      blocks.reduce((product, block) => {
        const step = inverse(precision.selection(block, block)).mmul(precision.selection(block, all)).mmul(product);
        block.forEach((row, i) =>
          product.setRow(
            row,
            product.getRow(row).map((value, column) => value - step.get(i, column)),
          ),
        );
        return product;
      }, Matrix.eye(all.length)),
    );
  const blocks = names.map((name) => all.filter((index) => effects[index].name === name));
  return { gibbs: rateOf([[0], ...blocks]), collapsed: rateOf(blocks.map((block) => [0, ...block])) };
}

/** Each level of either factor has three rows. */
function ring(size) {
  const rows = Array.from({ length: 3 * size }, (_, row) => [Math.floor(row / 3), row % 3]);
  return { a: rows.map(([level]) => level), b: rows.map(([level, step]) => (level + step) % size) };
}

describe('the Krylov method', () => {
  const radiusOf = (matrix) =>
    spectralRadius(
      (source, target) => target.set(matrix.mmul(Matrix.columnVector([...source])).to1DArray()),
      matrix.rows,
      () => false,
    );

  test('finds a complex pair of modulus 0.99997 beside a real eigenvalue of 0.99996', () => {
    const random = randomSource(1);
    const blocks = Matrix.diag(
      Array.from({ length: 150 }, (_, i) => (i === 2 ? 0.99996 : 0.999 * (2 * random.uniform() - 1))),
    );
    blocks.setSubMatrix(
      new Matrix([
        [0.6, 0.8],
        [-0.8, 0.6],
      ]).mul(0.99997),
      0,
      0,
    );
    const basis = Matrix.rand(150, 150, { random: random.normal }).add(Matrix.eye(150).mul(30));
    expect(1 / (1 - radiusOf(basis.mmul(blocks).mmul(inverse(basis))).value) / (1 / 0.00003)).toBeCloseTo(1, 6);
  });

  test('agrees with a dense solver on a random matrix, whose eigenvalues fill a disc', () => {
    const matrix = Matrix.rand(140, 140, { random: randomSource(2).normal }).div(14);
    expect(radiusOf(matrix)).toEqual({ converged: true, value: expect.closeTo(modulusOf(matrix), 7) });
  });
});

test.each([
  ['two unbalanced factors', { rows: 300, factors: { a: levels(50), b: levels(35) } }],
  [
    'four weighted factors',
    { rows: 250, factors: { a: levels(30), b: levels(4), c: levels(6, 'b'), d: levels(25) }, weighted: true },
  ],
  [
    'the same in another order',
    { rows: 250, factors: { b: levels(4), a: levels(30), d: levels(25), c: levels(6, 'b') }, weighted: true },
  ],
])('the rates on %s are those of the dense autoregression matrices', (_, design) => {
  const columns = randomDesign(1, design);
  const [result, dense] = [analyse(columns), denseRates(columns)];
  expect(result.gibbs.rate).toBeCloseTo(dense.gibbs, 9);
  expect(result.collapsed.rate).toBeCloseTo(dense.collapsed, 9);
  expect(result.auto.rate).toBeLessThanOrEqual(result.collapsed.rate + 1e-9);
  expect(result.design).toMatchObject({ balancedLevels: false, balancedCells: false });
  expect(result.gibbs).toMatchObject({
    theorySource: Object.keys(design.factors).length > 2 ? 'conjecture' : 'theorem4',
    theoryApplies: false,
  });
});

describe('on balanced cells', () => {
  const design = { rows: 2 * 6 * 6 * 4, factors: { a: levels(6), b: levels(6), c: levels(4) }, complete: true };

  test('Theorem 2 holds', () => {
    const result = analyse(randomDesign(1, design), {
      sigma: 'constant(2)',
      sd: 'constant(3)',
      sd_c__Intercept: 'constant(0.5)',
    });
    expect(result.design).toEqual({ balancedLevels: true, balancedCells: true, components: 1 });
    expect(result.collapsed).toEqual({
      rate: 0,
      mixingTime: 1,
      theory: 1,
      theorySource: 'theorem2',
      theoryApplies: true,
    });
    expect(result.gibbs.theory).toBeCloseTo(1 + (288 * 9) / (6 * 4), 10);
    expect(result.gibbs.mixingTime).toBeCloseTo(result.gibbs.theory, 8);
  });

  test.each(['gibbs', 'collapsed'])('%s keeps no co-occurrence table', (algorithm) => {
    const columns = randomDesign(1, design);
    const model = buildModel(
      tableFromColumns({ ...columns, y: columns.a.map((_, row) => Math.sin(row)) }),
      modelOf(columns),
    );
    const { blocks } = planFit(model, resolveSettings({ algorithm })).layout.design;
    expect(blocks.flatMap(({ couplings }) => couplings.flatMap((coupling) => coupling?.kind ?? []))).toEqual(
      Array(6).fill('balanced'),
    );
  });
});

test('cell means with weights give the posterior of the raw rows', async () => {
  const raw = randomDesign(2, { rows: 400, factors: { a: levels(8), b: levels(6) } });
  raw.y = simulateResponse(randomSource(2), raw, { intercept: 1, sds: { a: 1, b: 1 }, sigma: 1 }).y;
  const cells = [...new Set(raw.a.map((a, row) => `${a} ${raw.b[row]}`))].map((cell) =>
    [...raw.y.keys()].filter((row) => `${raw.a[row]} ${raw.b[row]}` === cell),
  );
  const means = {
    a: cells.map(([row]) => raw.a[row]),
    b: cells.map(([row]) => raw.b[row]),
    y: cells.map((rows) => average(rows.map((row) => raw.y[row]))),
    w: cells.map((rows) => rows.length),
  };
  const [fromRows, fromCells] = await Promise.all(
    [raw, means].map((columns) =>
      fit(tableFromColumns(columns), modelOf(columns, { sd: 'constant(1)', sigma: 'constant(1)' }), {
        algorithm: 'collapsed',
        seed: 1,
        draws: 200,
      }),
    ),
  );
  // The chains start apart but share their noise, so they merge in warm-up.
  levelDraws(fromCells).forEach((series, level) =>
    expect(series.at(-1)).toBeCloseTo(levelDraws(fromRows)[level].at(-1), 5),
  );
  expect(fromCells.result.parameters[0].mean).toBeCloseTo(fromRows.result.parameters[0].mean, 8);
});

describe('on balanced levels', () => {
  test('Theorem 4 holds to rounding', () => {
    const result = analyse(ring(90), { sd_a__Intercept: 'constant(2)', sigma: 'constant(0.5)' });
    expect(result.design).toEqual({ balancedLevels: true, balancedCells: false, components: 1 });
    // The auxiliary chain on a ring is circulant.
    expect(result.auxiliaryRate).toBeCloseTo(((1 + 2 * Math.cos((2 * Math.PI) / 90)) / 3) ** 2, 12);
    expect(result.collapsed.rate).toBeCloseTo((48 / 49) * (12 / 13) * result.auxiliaryRate, 11);
    for (const { mixingTime, theory } of [result.gibbs, result.collapsed])
      expect(mixingTime / theory).toBeCloseTo(1, 9);
  });

  test.each(['gibbs', 'collapsed'])(
    'under %s, averages and increments are uncorrelated at every lag (Theorem 1)',
    async (algorithm) => {
      const worstZ = async (columns) => {
        const y = columns.a.map((_, row) => Math.sin(row));
        const fitted = await fit(
          tableFromColumns({ ...columns, y }),
          modelOf(columns, { sd: 'constant(1)', sigma: 'constant(1)' }),
          { algorithm, seed: 1, chains: 1, draws: 60_000 },
        );
        const factors = [levelDraws(fitted).slice(0, 6), levelDraws(fitted).slice(6)];
        const averages = factors.map((series) =>
          series[0].map((_, draw) => average(series.map((level) => level[draw]))),
        );
        const increments = factors.map(([first], factor) => first.map((value, draw) => value - averages[factor][draw]));
        const scores = [thinnedParameter(fitted, 0), ...averages].map(centred).flatMap((location) =>
          increments.map(centred).flatMap((increment) =>
            [-8, -3, -2, -1, 0, 1, 2, 3, 8].map(
              (lag) =>
                zScore(
                  location.subarray(8, -8).map((value, draw) => value * increment[draw + 8 + lag]),
                  0,
                ).z,
            ),
          ),
        );
        return Math.max(...scores.map(Math.abs));
      };
      const balanced = ring(6);
      expect(await worstZ(balanced)).toBeLessThan(Z_LIMIT);
      expect(
        await worstZ({ a: [...balanced.a, ...Array(20).fill(0)], b: [...balanced.b, ...Array(20).fill(0)] }),
      ).toBeGreaterThan(Z_LIMIT);
    },
  );
});

test('two communities are reported, and slow the collapsed sampler but not auto', () => {
  const result = analyse(randomDesign(1, { rows: 8000, factors: { a: levels(40), b: levels(30) }, communities: 2 }));
  expect(result).toMatchObject({
    design: { components: 2 },
    auxiliaryRate: 1,
    warnings: [{ code: 'disconnected_design' }],
  });
  expect(result.collapsed.mixingTime).toBeGreaterThan(40);
  expect(result.auto.mixingTime).toBeLessThan(1.5);
});

test.each([
  [{ priors: { sd: 'flat' } }, /prior of sd_a__Intercept must be constant/],
  [{ priors: { sigma: 'exponential(1)' } }, /prior of sigma must be constant/],
  [{ family: 'poisson' }, /takes the gaussian family/],
  [{ formula: 'y ~ (b | a)' }, /not slopes/],
])('%j is refused', (change, message) => {
  expect(() =>
    analyseMixing(tableFromColumns({ ...ring(5), y: ring(5).a }), { formula: 'y ~ (1 | a) + (1 | b)', ...change }),
  ).toThrow(message);
});
