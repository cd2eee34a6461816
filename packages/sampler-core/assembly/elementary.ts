// exp and log for both lanes, to within a few units in the last place.
import { addProduct } from './lanes';

// A load broadcasts a constant in one operation, where a literal takes three.
const LOG = memory.data<f64>([
  1,
  0.7071067811865476,
  4503599627370496,
  4503599627371519,
  0.6931471805599453,
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);
const MANTISSA = memory.data<u64>([0xfffffffffffff]);
const EXP = memory.data<f64>([
  -600,
  700,
  1.4426950408889634,
  6755399441055744,
  -0.6931471803691238,
  -1.9082149292705877e-10,
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
]);

export function constant(table: usize, index: usize): v128 {
  return v128.load64_splat(table + (index << 3));
}

export function one(): v128 {
  return constant(LOG, 0);
}

/** table[index] + table[index + 1] · x */
function linear(table: usize, index: usize, x: v128): v128 {
  return addProduct(constant(table, index), constant(table, index + 1), x);
}

/** For positive normal x = 2^e m with m in [√½, √2): log x = e log 2 + 2 atanh((m − 1)/(m + 1)). NaN stays NaN. */
export function logarithm(x: v128): v128 {
  const rootHalf = constant(LOG, 1);
  const shifted = i64x2.add(x, i64x2.sub(one(), rootHalf));
  const mantissa = i64x2.add(v128.and(shifted, constant(MANTISSA, 0)), rootHalf);
  // Writing the biased exponent into the mantissa of 2^52 converts it to a double.
  const exponent = f64x2.sub(v128.or(i64x2.shr_u(shifted, 52), constant(LOG, 2)), constant(LOG, 3));

  const s = f64x2.div(f64x2.sub(mantissa, one()), f64x2.add(mantissa, one()));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = addProduct(linear(LOG, 5, s2), s4, linear(LOG, 7, s2));
  const high = addProduct(addProduct(linear(LOG, 9, s2), s4, linear(LOG, 11, s2)), s8, linear(LOG, 13, s2));
  const whole = addProduct(f64x2.sub(x, x), exponent, constant(LOG, 4));
  return addProduct(whole, s, addProduct(low, s8, high));
}

/** eˣ = 2^k e^r with |r| ≤ ½ log 2. x is held between −600 and 700, so that results stay normal numbers. */
export function exponential(x: v128): v128 {
  const held = f64x2.pmin(f64x2.pmax(x, constant(EXP, 0)), constant(EXP, 1));
  // Adding 1.5 · 2^52 rounds to a whole number, and leaves it in the low bits.
  const rounded = addProduct(constant(EXP, 3), held, constant(EXP, 2));
  const k = f64x2.sub(rounded, constant(EXP, 3));
  const r = addProduct(addProduct(held, k, constant(EXP, 4)), k, constant(EXP, 5));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(linear(EXP, 6, r), r2, linear(EXP, 8, r));
  const middle = addProduct(linear(EXP, 10, r), r2, linear(EXP, 12, r));
  const high = addProduct(linear(EXP, 14, r), r2, linear(EXP, 16, r));
  const series = addProduct(one(), r, addProduct(low, r4, addProduct(middle, r4, high)));
  return i64x2.add(series, i64x2.shl(rounded, 52));
}
