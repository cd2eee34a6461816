import { expect, test } from 'vitest';
import { dot } from '../dist/math/vectors.js';
import { averagesAndSpreads, calibrate } from './support/calibration.js';
import { SLOPE_DESIGNS, slopeProblem } from './support/slope-designs.js';

const PRIORS = {
  Intercept: 'normal(0, 1)',
  b: 'normal(0, 1)',
  sd: 'normal(0, 0.7)',
  cor: 'lkj(1.5)',
  sigma: 'normal(1, 0.2)',
};

/** The correlations of d normal vectors of length d + 2 are LKJ(1.5). */
function drawRun(random, run, labels) {
  const normals = () => Array.from({ length: run.length + 2 }, random.normal);
  const directions = run.map(normals).map((vector) => vector.map((value) => value / Math.hypot(...vector)));
  const sds = run.map(() => Math.abs(0.7 * random.normal()));
  const noise = labels.map(normals);
  return {
    sds,
    correlations: directions.flatMap((own, r) => directions.slice(0, r).map((other) => dot(own, other))),
    effects: directions.map((own, r) => noise.map((level) => sds[r] * dot(own, level))),
  };
}

function simulator(name) {
  const { columns, terms, model, fixedRow, valueOf } = slopeProblem(name);
  return (random) => {
    const fixed = fixedRow(0).map(() => random.normal());
    const sigma = 1 + 0.2 * random.normal();
    const y = columns.x.map(
      (_, row) => dot(fixed, fixedRow(row)) + (sigma * random.normal()) / Math.sqrt(columns.w?.[row] ?? 1),
    );
    const drawn = Object.entries(terms).flatMap(([factor, runs]) => {
      const labels = [...new Set(columns[factor])];
      return runs.map((run) => {
        const own = drawRun(random, run, labels);
        columns[factor].forEach((label, row) =>
          run.forEach((name, r) => (y[row] += valueOf(name, row) * own.effects[r][labels.indexOf(label)])),
        );
        return own;
      });
    });
    const all = (field) => drawn.flatMap((run) => run[field]);
    return {
      columns: { ...columns, y },
      model: { ...model, priors: PRIORS },
      truth: [...fixed, ...all('sds'), ...all('correlations'), sigma, ...averagesAndSpreads(all('effects'))],
    };
  };
}

test.each(Object.keys(SLOPE_DESIGNS))('with Gaussian slopes, ranks are uniform on %s', (name) =>
  expect(Math.max(...calibrate(simulator(name), { thinning: 2 }))).toBeLessThan(1),
);

test('calibration of slopes fails when the totals of like levels are not compressed, but cut short', () => {
  const tamper = (kernels) => ({ ...kernels, compressRuns: () => undefined });
  const departures = calibrate(simulator('a panel with a few schedules'), { thinning: 2, tamper });
  expect(Math.max(...departures)).toBeGreaterThan(1);
});
