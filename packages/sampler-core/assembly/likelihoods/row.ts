// What the likelihood kernels share. Each writes derivatives only if it is given somewhere to put them.
import { exponential, one } from '../elementary';
import { at, integerAt, put } from '../lanes';

/** η of a row whose level has an intercept alone, and whose other terms are one or two lookups. */
export function plainPredictor(own: v128, row: i32, codes: usize, source: usize, moreCodes: usize, more: usize): v128 {
  const predictor = f64x2.add(own, at(source, integerAt(codes, row)));
  return moreCodes ? f64x2.add(predictor, at(more, integerAt(moreCodes, row))) : predictor;
}

export function putDerivatives(row: i32, slopes: usize, curvatures: usize, slope: v128, curvature: v128): void {
  put(slopes, row, slope);
  put(curvatures, row, curvature);
}

export function positivePart(x: v128): v128 {
  return f64x2.pmax(x, f64x2.splat(0));
}

export function negativePart(x: v128): v128 {
  return f64x2.pmin(x, f64x2.splat(0));
}

/** logistic(x), given e = exp(−|x|) and 1/(1 + e). */
export function logisticFrom(x: v128, e: v128, inverse: v128): v128 {
  return f64x2.mul(v128.bitselect(e, one(), f64x2.lt(x, f64x2.splat(0))), inverse);
}

export function valueAt(column: usize, row: i32): f64 {
  return load<f64>(column + ((row as usize) << 3));
}

/** The element's address, or 0 where there is no vector. */
export function placeIn(vector: usize, row: i32): usize {
  return vector ? vector + ((row as usize) << 4) : 0;
}

/** tails = exp(−|predictor − shift|). Short loops let the processor work on several rows at once. */
export function fillTails(length: i32, predictor: usize, shift: v128, tails: usize): void {
  for (let i = 0; i < length; i++)
    put(tails, i, inline.always(exponential(f64x2.neg(f64x2.abs(f64x2.sub(at(predictor, i), shift))))));
}
