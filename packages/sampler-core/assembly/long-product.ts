// A product of any number of positive terms, kept as a mantissa and a sum of biased exponents so that it cannot overflow.
import { constant, logarithm, one } from './elementary';
import { addProduct } from './lanes';

const BITS = memory.data<u64>([0xfffffffffffff, 0x4338000000000000]);
const LOG_TWO = memory.data<f64>([0.6931471805599453]);

export function mantissaOf(product: v128): v128 {
  return v128.or(v128.and(product, constant(BITS, 0)), one());
}

export function addExponent(exponents: v128, product: v128): v128 {
  return i64x2.add(exponents, i64x2.shr_u(product, 52));
}

/** `count` is how many exponents were added. */
export function logOfProduct(mantissa: v128, exponents: v128, count: i32): v128 {
  // Adding to the bits of 1.5 · 2^52 converts a small integer to a double.
  const shifted = i64x2.add(i64x2.sub(exponents, i64x2.splat(1023 * (count as i64))), constant(BITS, 1));
  return addProduct(inline.always(logarithm(mantissa)), f64x2.sub(shifted, constant(BITS, 1)), constant(LOG_TWO, 0));
}

export function sumLogs(length: i32, source: usize, out: usize): void {
  let mantissa = one();
  let exponents = f64x2.splat(0);
  for (let i = 0; i < length; i++) {
    const product = f64x2.mul(mantissa, v128.load(source + ((i as usize) << 4)));
    exponents = addExponent(exponents, product);
    mantissa = inline.always(mantissaOf(product));
  }
  v128.store(out, logOfProduct(mantissa, exponents, length));
}
