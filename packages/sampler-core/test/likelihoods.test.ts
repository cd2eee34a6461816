import { describe, expect, test } from 'vitest';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { logGamma, normalCdf } from '../dist/math/special.js';
import { randomSource } from './support/designs.js';
import { likelihoodCase, LIKELIHOODS, ROUGHLY_CURVED } from './support/likelihoods.js';

const ROWS = 300;
const STEP = 1e-5;

describe.each(LIKELIHOODS)('the %s kernel', (name) => {
  const arena = new Arena();
  const kernels = simdKernels(arena.memory);
  function evaluate({ shift = 0, cuts, withDerivatives = true }) {
    const random = randomSource(1);
    const [likelihood, parameters] = likelihoodCase({ arena, random }, name, ROWS, cuts);
    const predictor = arena.broadcast(Array.from({ length: ROWS }, () => 3 * random.normal() + shift));
    const out = {
      logDensities: arena.lanes(ROWS),
      slopes: arena.lanes(ROWS),
      curvatures: arena.lanes(ROWS),
      upperSlopes: arena.lanes(ROWS),
    };
    kernels.likelihood(likelihood, 0, parameters, predictor, out.logDensities, withDerivatives ? out : null);
    return { ...out, response: likelihood.response };
  }
  const centre = evaluate({});
  const expectSlope = (expected, above, below, row) =>
    expect((above[row] - below[row]) / (2 * STEP) / (1 + Math.abs(expected))).toBeCloseTo(
      expected / (1 + Math.abs(expected)),
      6,
    );

  test('gives the derivatives of its own log density', () => {
    const [above, below] = [evaluate({ shift: STEP }), evaluate({ shift: -STEP })];
    centre.slopes.forEach((slope, row) => {
      expectSlope(slope, above.logDensities, below.logDensities, row);
      if (ROUGHLY_CURVED.includes(name)) expect(centre.curvatures[row]).toBeGreaterThanOrEqual(0);
      else expectSlope(-centre.curvatures[row], above.slopes, below.slopes, row);
    });
  });

  test('gives the same total without them', () => {
    const total = ({ logDensities }) => logDensities.reduce((sum, value) => sum + value);
    expect(total(evaluate({ withDerivatives: false })) / total(centre)).toBeCloseTo(1, 12);
  });

  if (name.startsWith('ordinal')) {
    test('gives the slope in the upper threshold', () => {
      const [above, below] = [STEP, -STEP].map((step) => evaluate({ cuts: [-1.5, 0.2 + step, 0.9] }).logDensities);
      centre.upperSlopes.forEach(
        (slope, row) => centre.response[row >> 1] === 1 && expectSlope(slope, above, below, row),
      );
    });
  }
});

// The expected values are R's.
test('the special functions are accurate, far into the tails', () => {
  for (const [x, expected] of [
    [0, 0.5],
    [-0.7, 0.24196365222307303],
    [1.3, 0.9031995154143897],
    [-5, 2.866515718791939e-7],
    [-30, 4.906713927148187e-198],
  ]) {
    expect(normalCdf(x) / expected).toBeCloseTo(1, 11);
  }
  for (const [x, expected] of [
    [0.5, 0.5723649429247001],
    [10, 12.801827480081469],
    [100, 359.1342053695754],
  ])
    expect(logGamma(x) / expected).toBeCloseTo(1, 12);
});
