// Log densities that are read off piecewise quintics. src/kernels/curves.ts has the layout.
import { constant } from '../elementary';
import { addProduct, at, datum, integerAt, put } from '../lanes';
import { plainPredictor, positivePart } from './row';

const KNOTS = 512;
const LANE_BYTES: usize = 48;
const PIECE_BYTES: usize = 2 * LANE_BYTES;
/** Knots in a unit of η; the first and the last knot; and 1.5 · 2^52 plus the place of 0, which rounds whatever is added. */
const GRID = memory.data<f64>([16, -256, 255, 6755399441056000]);

function times(factor: f64, x: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), x);
}

function firstLanes(left: v128, right: v128): v128 {
  return f64x2.shuffle(left, right, 0, 2);
}

function secondLanes(left: v128, right: v128): v128 {
  return f64x2.shuffle(left, right, 1, 3);
}

function putPair(place: usize, low: v128, high: v128): void {
  v128.store(place, firstLanes(low, high));
  v128.store(place + LANE_BYTES, secondLanes(low, high));
}

export function fitCurve(values: usize, slopes: usize, curve: usize): void {
  const unknown = f64x2.splat(NaN);
  for (let knot = 0; knot < KNOTS; knot++) {
    const piece = curve + (knot as usize) * PIECE_BYTES;
    const k = min(max(knot, 2), KNOTS - 3);
    const c0 = at(values, k);
    const c1 = times(1.0 / 16, at(slopes, k));
    const even = f64x2.sub(times(0.5, f64x2.add(at(values, k + 1), at(values, k - 1))), c0);
    const odd = f64x2.sub(times(0.5, f64x2.sub(at(values, k + 1), at(values, k - 1))), c1);
    const c4 = f64x2.sub(times(1.0 / 64, f64x2.sub(at(slopes, k + 1), at(slopes, k - 1))), even);
    const c5 = times(
      0.5,
      f64x2.sub(times(1.0 / 32, f64x2.add(at(slopes, k + 1), at(slopes, k - 1))), f64x2.add(c1, times(3, odd))),
    );
    const c2 = f64x2.sub(even, c4);
    const c3 = f64x2.sub(odd, c5);

    const evenFar = f64x2.add(c0, f64x2.add(times(4, c2), times(16, c4)));
    const oddFar = f64x2.add(times(2, c1), f64x2.add(times(8, c3), times(32, c5)));
    const miss = f64x2.add(
      f64x2.abs(f64x2.sub(f64x2.add(evenFar, oddFar), at(values, k + 2))),
      f64x2.abs(f64x2.sub(f64x2.sub(evenFar, oddFar), at(values, k - 2))),
    );
    const isClose = f64x2.le(miss, times(512e-10, f64x2.add(f64x2.splat(10), f64x2.abs(c0))));
    putPair(piece, k == knot ? v128.bitselect(c0, unknown, isClose) : unknown, c1);
    putPair(piece + 16, c2, c3);
    putPair(piece + 32, c4, c5);
  }
}

function curveOf(curves: usize, codes: usize, row: i32): usize {
  return curves + load<u32>(codes + ((row as usize) << 2)) * ((KNOTS as usize) * PIECE_BYTES);
}

/** The derivatives of the latest row that was read, for a step of one knot. */
let slope = f64x2.splat(0);
let curvature = f64x2.splat(0);

/** It is inlined with constants for `isBlend` and the `order` of derivatives, so that no loop has their branches. */
// prettier-ignore
function readRow(isBlend: bool, order: i32, curves: usize, codes: usize, values: usize, secondCodes: usize, secondValues: usize, row: i32, predictor: v128): v128 {
  // In this order a NaN becomes the first knot, which has no piece.
  const x = f64x2.pmin(constant(GRID, 2), f64x2.pmax(constant(GRID, 1), f64x2.mul(predictor, constant(GRID, 0))));
  const rounded = f64x2.add(x, constant(GRID, 3));
  const t = f64x2.sub(x, f64x2.sub(rounded, constant(GRID, 3)));
  const left = (i32x4.extract_lane(rounded, 0) as usize) * PIECE_BYTES;
  const right = (i32x4.extract_lane(rounded, 2) as usize) * PIECE_BYTES;
  const first = curveOf(curves, codes, row);
  let left01 = v128.load(first + left);
  let left23 = v128.load(first + left, 16);
  let left45 = v128.load(first + left, 32);
  let right01 = v128.load(first + right, LANE_BYTES);
  let right23 = v128.load(first + right, LANE_BYTES + 16);
  let right45 = v128.load(first + right, LANE_BYTES + 32);
  if (isBlend) {
    const second = curveOf(curves, secondCodes, row);
    const share = datum(values, row);
    const secondShare = datum(secondValues, row);
    left01 = addProduct(f64x2.mul(left01, share), secondShare, v128.load(second + left));
    left23 = addProduct(f64x2.mul(left23, share), secondShare, v128.load(second + left, 16));
    left45 = addProduct(f64x2.mul(left45, share), secondShare, v128.load(second + left, 32));
    right01 = addProduct(f64x2.mul(right01, share), secondShare, v128.load(second + right, LANE_BYTES));
    right23 = addProduct(f64x2.mul(right23, share), secondShare, v128.load(second + right, LANE_BYTES + 16));
    right45 = addProduct(f64x2.mul(right45, share), secondShare, v128.load(second + right, LANE_BYTES + 32));
  }

  // Estrin's rule, whose steps wait less for each other than Horner's: (c₀ + c₁t) + t²(c₂ + c₃t) + t⁴(c₄ + c₅t).
  const c1 = secondLanes(left01, right01);
  const c3 = secondLanes(left23, right23);
  const c5 = secondLanes(left45, right45);
  const square = f64x2.mul(t, t);
  const high = f64x2.mul(square, addProduct(firstLanes(left45, right45), t, c5));
  const upper = f64x2.add(addProduct(firstLanes(left23, right23), t, c3), high);
  if (order > 0) {
    const odd = addProduct(c3, square, c5);
    slope = addProduct(addProduct(c1, square, odd), f64x2.add(t, t), f64x2.add(upper, high));
    if (order > 1) {
      const halfBend = addProduct(f64x2.add(upper, times(5, high)), f64x2.add(t, t), addProduct(odd, square, c5));
      curvature = positivePart(times(-2, halfBend));
    }
  }
  return addProduct(addProduct(firstLanes(left01, right01), t, c1), square, upper);
}

function isKnown(total: v128): bool {
  return i64x2.all_true(f64x2.eq(total, total));
}

// prettier-ignore
export function readCurves(length: i32, curves: usize, codes: usize, values: usize, secondCodes: usize, secondValues: usize, predictor: usize, logDensities: usize, slopes: usize, curvatures: usize): bool {
  let total = f64x2.splat(0);
  for (let i = 0; i < length; i++) {
    const value = inline.always(readRow(values != 0, curvatures ? 2 : slopes ? 1 : 0, curves, codes, values, secondCodes, secondValues, i, at(predictor, i)));
    total = f64x2.add(total, value);
    put(logDensities, i, value);
    if (slopes) put(slopes, i, times(16, slope));
    if (curvatures) put(curvatures, i, times(256, curvature));
  }
  return isKnown(total);
}

// prettier-ignore
function sumRows(isBlend: bool, order: i32, levels: i32, starts: usize, counts: usize, shift: usize, effects: usize, otherCodes: usize, others: usize, moreCodes: usize, more: usize, logLikelihood: usize, gradient: usize, bends: usize, weights: usize, curves: usize, codes: usize, values: usize, secondCodes: usize, secondValues: usize): bool {
  let all = f64x2.splat(0);
  for (let level = 0; level < levels; level++) {
    const own = f64x2.add(v128.load(shift), at(effects, level));
    let total = f64x2.splat(0);
    let rise = total;
    let bend = total;
    for (let row = integerAt(starts, level), end = row + integerAt(counts, level); row < end; row++) {
      const predictor = inline.always(plainPredictor(own, row, otherCodes, others, moreCodes, more));
      const value = inline.always(readRow(isBlend, order, curves, codes, values, secondCodes, secondValues, row, predictor));
      if (weights) {
        total = addProduct(total, value, datum(weights, row));
        if (order > 0) rise = addProduct(rise, slope, datum(weights, row));
        if (order > 1) bend = addProduct(bend, curvature, datum(weights, row));
      } else {
        total = f64x2.add(total, value);
        if (order > 0) rise = f64x2.add(rise, slope);
        if (order > 1) bend = f64x2.add(bend, curvature);
      }
    }
    all = f64x2.add(all, total);
    put(logLikelihood, level, total);
    if (order > 0) put(gradient, level, times(16, rise));
    if (order > 1) put(bends, level, times(256, bend));
  }
  return isKnown(all);
}

// prettier-ignore
export function sumCurves(levels: i32, starts: usize, counts: usize, shift: usize, effects: usize, otherCodes: usize, others: usize, moreCodes: usize, more: usize, logLikelihood: usize, gradient: usize, bends: usize, weights: usize, curves: usize, codes: usize, values: usize, secondCodes: usize, secondValues: usize): bool {
  const order = bends ? 2 : gradient ? 1 : 0;
  if (order == 2) return inline.always(sumRows(values != 0, 2, levels, starts, counts, shift, effects, otherCodes, others, moreCodes, more, logLikelihood, gradient, bends, weights, curves, codes, values, secondCodes, secondValues));
  if (order == 1 && values) return inline.always(sumRows(true, 1, levels, starts, counts, shift, effects, otherCodes, others, moreCodes, more, logLikelihood, gradient, 0, weights, curves, codes, values, secondCodes, secondValues));
  if (order == 1) return inline.always(sumRows(false, 1, levels, starts, counts, shift, effects, otherCodes, others, moreCodes, more, logLikelihood, gradient, 0, weights, curves, codes, 0, 0, 0));
  if (values) return inline.always(sumRows(true, 0, levels, starts, counts, shift, effects, otherCodes, others, moreCodes, more, logLikelihood, 0, 0, weights, curves, codes, values, secondCodes, secondValues));
  return inline.always(sumRows(false, 0, levels, starts, counts, shift, effects, otherCodes, others, moreCodes, more, logLikelihood, 0, 0, weights, curves, codes, 0, 0, 0));
}
