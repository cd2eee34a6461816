// What the likelihood kernels share. Each writes derivatives only if it is given somewhere to put them.
import { one } from '../elementary';
import { put } from '../lanes';

/** One number of the data, in both lanes. */
export function datum(column: usize, row: i32): v128 {
  return v128.load64_splat(column + ((row as usize) << 3));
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
