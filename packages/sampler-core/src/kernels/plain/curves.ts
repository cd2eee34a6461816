import { COEFFICIENTS, CURVE_LENGTH, CURVE_TOLERANCE, KNOTS, KNOTS_PER_UNIT } from '../curves.js';
import type { CurveKernels, CurveRows, LevelSums, PlainLevels } from '../curves.js';
import { ROWS } from './likelihoods.js';

/** The derivative of this order, at t, of the polynomial with these coefficients. */
function derivative(coefficients: ArrayLike<number>, order: number, t: number): number {
  let total = 0;
  for (let power = COEFFICIENTS - 1; power >= order; power--)
    total = total * t + coefficients[power] * [1, power, power * (power - 1)][order];
  return total;
}

function readRow(
  curves: Float64Array,
  { codes, blend }: CurveRows,
  row: number,
  lane: number,
  predictor: number,
): number[] {
  const x = predictor * KNOTS_PER_UNIT;
  const knot = Math.round(x) + KNOTS / 2;
  if (!(knot >= 0 && knot < KNOTS)) return [NaN, NaN, NaN];
  const [value, slope, bend] = [0, 1, 2].map((order) => {
    const of = (code: number): number =>
      KNOTS_PER_UNIT ** order *
      derivative(curves.subarray(code * CURVE_LENGTH + COEFFICIENTS * (2 * knot + lane)), order, x - Math.round(x));
    return blend
      ? blend.values[row] * of(codes[row]) + blend.secondValues[row] * of(blend.secondCodes[row])
      : of(codes[row]);
  });
  return [value, slope, Math.max(0, -bend)];
}

function sumRows(
  { rows, shift, effects, lookups }: PlainLevels,
  { logLikelihood, gradient, curvature }: LevelSums,
  ofRow: (row: number, lane: number, predictor: number) => number[],
): boolean {
  for (let i = 0; i < 2 * rows.counts.length; i++) {
    const [level, lane, totals] = [i >> 1, i & 1, [0, 0, 0]];
    for (let row = rows.starts[level]; row < rows.starts[level] + rows.counts[level]; row++) {
      const predictor = lookups.reduce(
        (sum, { codes, source }) => sum + source[2 * codes[row] + lane],
        shift[lane] + effects[i],
      );
      ofRow(row, lane, predictor).forEach((value, order) => (totals[order] += value));
    }
    [logLikelihood, gradient, curvature].forEach((sums, order) => sums && (sums[i] = totals[order]));
  }
  return !logLikelihood.some(Number.isNaN);
}

export const curveKernels: CurveKernels = {
  fitCurve(values, slopes, curve) {
    for (let i = 0; i < 2 * KNOTS; i++) {
      const centre = 2 * Math.min(Math.max(i >> 1, 2), KNOTS - 3) + (i & 1);
      const value = (step: number): number => values[centre + 2 * step];
      const slope = (step: number): number => slopes[centre + 2 * step] / KNOTS_PER_UNIT;
      const [even, odd] = [(value(1) + value(-1)) / 2 - value(0), (value(1) - value(-1)) / 2 - slope(0)];
      const fourth = (slope(1) - slope(-1)) / 4 - even;
      const fifth = ((slope(1) + slope(-1)) / 2 - slope(0) - 3 * odd) / 2;
      const piece = [value(0), slope(0), even - fourth, odd - fifth, fourth, fifth];
      const [above, below] = [2, -2].map((step) => Math.abs(derivative(piece, 0, step) - value(step)));
      if (centre !== i || !((above + below) / 2 / 256 <= CURVE_TOLERANCE * (10 + Math.abs(value(0))))) piece[0] = NaN;
      curve.set(piece, COEFFICIENTS * i);
    }
  },

  readCurves(curves, rows, first, predictor, values, slopes, curvatures) {
    return predictor.every((x, i) => {
      const [value, slope, curvature] = readRow(curves, rows, first + (i >> 1), i & 1, x);
      values[i] = value;
      if (slopes) slopes[i] = slope;
      if (curvatures) curvatures[i] = curvature;
      return !Number.isNaN(value);
    });
  },

  sumCurves: (levels, sums, weights, curves, rows) =>
    sumRows(levels, sums, (row, lane, x) =>
      readRow(curves, rows, row, lane, x).map((value) => value * (weights?.[row] ?? 1)),
    ),

  sumStudent(levels, sums, response, parameters) {
    sumRows(levels, sums, (row, lane, x) => ROWS.student(response[row], 1, x, (index) => parameters[2 * index + lane]));
  },
};
