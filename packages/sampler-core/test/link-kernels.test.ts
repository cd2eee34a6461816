// What agreeing with a plain twin cannot show of the kernels for links: their precision at its limits, and their calculus.
import { expect, test } from 'vitest';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { logistic, softplus } from '../dist/math/special.js';
import { randomSource } from './support/designs.js';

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
