import { describe, expect, test } from 'vitest';
import { averagesAndSpreads, calibrate } from './support/calibration.js';
import { modelOf, randomDesign, schemeName, SCHEMES, simulateResponse } from './support/designs.js';
import { times } from './support/lists.js';
import { sum } from './support/statistics.js';

const sumOf = (count, draw) => sum(times(count, draw));

const SCALE_PRIORS = [
  ['normal(0, 0.7)', (random) => Math.abs(0.7 * random.normal())],
  ['exponential(2)', (random) => -Math.log(random.uniform()) / 2],
  [
    'student_t(5, 0, 0.5)',
    (random) => Math.abs(0.5 * random.normal()) / Math.sqrt(sumOf(5, () => random.normal() ** 2) / 5),
  ],
  ['gamma_precision(3, 1)', (random) => 1 / Math.sqrt(sumOf(3, () => -Math.log(random.uniform())))],
];

function problem(design, extend = (columns) => columns) {
  const columns = extend(randomDesign(7, design));
  const names = modelOf(columns).factors;
  const priors = { Intercept: 'normal(1, 2)', sigma: 'gamma_precision(6, 6)' };
  names.forEach((name, index) => (priors[`sd_${name}__Intercept`] = SCALE_PRIORS[index % 4][0]));
  return (random) => {
    const intercept = 1 + 2 * random.normal();
    const sds = Object.fromEntries(names.map((name, index) => [name, SCALE_PRIORS[index % 4][1](random)]));
    const sigma = Math.sqrt(6 / sumOf(6, () => -Math.log(random.uniform())));
    const { y, effects } = simulateResponse(random, columns, { intercept, sds, sigma });
    const levels = averagesAndSpreads(names.map((name) => [...effects[name].values()]));
    return {
      columns: { ...columns, y },
      model: modelOf(columns, priors),
      truth: [intercept, ...Object.values(sds), sigma, ...levels],
    };
  };
}

const SMALL = problem({
  rows: 36,
  factors: { a: { levels: 9 }, b: { levels: 6 }, c: { levels: 4 }, d: { levels: 5 } },
});
const CROSSED = problem({
  rows: 240,
  factors: { a: { levels: 70 }, b: { levels: 50 }, c: { levels: 5 } },
  weighted: true,
});
const NESTED = problem({
  rows: 260,
  factors: { a: { levels: 4 }, b: { levels: 13, within: 'a' }, c: { levels: 3, within: 'b' }, d: { levels: 45 } },
});
const DISCONNECTED = problem(
  { rows: 220, factors: { a: { levels: 6 }, b: { levels: 5 } }, communities: 10 },
  (columns) => ({
    ...columns,
    ab: columns.a.map((a, row) => `${a}/${columns.b[row]}`),
  }),
);

describe('with unknown scales, ranks are uniform', () => {
  test.each(SCHEMES.map((scheme) => [schemeName(scheme), scheme]))('under %s', (_, scheme) => {
    const thinning = { auto: 4, collapsed: 16, gibbs: 30 }[scheme.algorithm];
    expect(Math.max(...calibrate(SMALL, { scheme, thinning }))).toBeLessThan(1);
  });

  test.each([
    ['crossed and weighted', CROSSED],
    ['nested', NESTED],
    ['disconnected, with an interaction', DISCONNECTED],
  ])('under auto, on large factors that are %s', (_, simulate) => {
    expect(Math.max(...calibrate(simulate, { thinning: 6 }))).toBeLessThan(1);
  });
});

describe('calibration fails when', () => {
  test('the likelihood of a scale loses a tenth of its evidence', () => {
    const tamper = (kernels) => ({
      ...kernels,
      groupSquares(starts, source, squares) {
        kernels.groupSquares(starts, source, squares);
        kernels.addScaled(squares, -0.1, squares, squares);
      },
    });
    expect(Math.max(...calibrate(CROSSED, { tamper }))).toBeGreaterThan(1);
  });

  test('the core is drawn with half its spread', () => {
    const tamper = (kernels) => ({
      ...kernels,
      backSubstitute(size, factor, vector) {
        kernels.addScaled(vector, -0.5, vector, vector);
        kernels.backSubstitute(size, factor, vector);
      },
    });
    expect(Math.max(...calibrate(SMALL, { tamper }))).toBeGreaterThan(1);
  });
});
