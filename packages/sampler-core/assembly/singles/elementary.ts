// exp and log in single precision, four at a time, to within a few units in the last place.
import { plusProduct } from '../precision';

const EXP = memory.data<f32>([
  1.4426950408889634,
  12582912,
  -0.693359375,
  2.1219444e-4,
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
]);
const LOG = memory.data<f32>([0.7071067811865476, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7]);
const MANTISSA = memory.data<u32>([0x7fffff]);

function constant(table: usize, index: usize): v128 {
  return v128.load32_splat(table + (index << 2));
}

export function ones(): v128 {
  return constant(EXP, 4);
}

export function mantissaBits(): v128 {
  return constant(MANTISSA, 0);
}

export function upperHalf(values: v128): v128 {
  return f64x2.shuffle(values, values, 1, 1);
}

/** eˣ = 2^k e^r with |r| ≤ ½ log 2, for |x| under 87. */
export function singleExponential(x: v128): v128 {
  // Adding 1.5 · 2^23 rounds to a whole number, and leaves it in the low bits.
  const rounded = plusProduct<f32>(constant(EXP, 1), x, constant(EXP, 0));
  const k = f32x4.sub(rounded, constant(EXP, 1));
  const r = plusProduct<f32>(plusProduct<f32>(x, k, constant(EXP, 2)), k, constant(EXP, 3));
  const r2 = f32x4.mul(r, r);
  const low = plusProduct<f32>(constant(EXP, 5), r, constant(EXP, 6));
  const high = plusProduct<f32>(plusProduct<f32>(constant(EXP, 7), r, constant(EXP, 8)), r2, constant(EXP, 9));
  return i32x4.add(f32x4.add(ones(), plusProduct<f32>(r, r2, plusProduct<f32>(low, r2, high))), i32x4.shl(rounded, 23));
}

/** The whole number e for which x/2^e lies in [√½, √2), for positive normal x. */
export function nearestExponent(x: v128): v128 {
  return i32x4.shr_s(i32x4.sub(x, constant(LOG, 0)), 23);
}

/** log m = 2 atanh((m − 1)/(m + 1)), for m = x/2^e. */
export function logOfRest(x: v128, exponent: v128): v128 {
  const rest = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = f32x4.div(f32x4.sub(rest, ones()), f32x4.add(rest, ones()));
  const s2 = f32x4.mul(s, s);
  const series = plusProduct<f32>(constant(LOG, 2), s2, plusProduct<f32>(constant(LOG, 3), s2, constant(LOG, 4)));
  return f32x4.mul(s, plusProduct<f32>(constant(LOG, 1), s2, series));
}
