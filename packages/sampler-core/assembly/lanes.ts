// Element access and the logarithm for vectors whose elements are pairs of doubles.

export function at(vector: usize, index: i32): v128 {
  return v128.load(vector + ((index as usize) << 4));
}

export function put(vector: usize, index: i32, value: v128): void {
  v128.store(vector + ((index as usize) << 4), value);
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

/** a + b c */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** For positive normal x = 2^e m with m in [√½, √2): log x = e log 2 + 2 atanh((m − 1)/(m + 1)). NaN stays NaN. */
export function logarithm(x: v128): v128 {
  const one = f64x2.splat(1);
  const rootHalf = f64x2.splat(0.7071067811865476);
  const shifted = i64x2.add(x, i64x2.sub(one, rootHalf));
  const mantissa = i64x2.add(v128.and(shifted, i64x2.splat(0xfffffffffffff)), rootHalf);
  // Writing the biased exponent into the mantissa of 2^52 converts it to a double.
  const twoTo52 = f64x2.splat(4503599627370496);
  const exponent = f64x2.sub(v128.or(i64x2.shr_u(shifted, 52), twoTo52), f64x2.splat(4503599627370496 + 1023));

  const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  // The even and odd powers of s² form two independent chains of operations.
  let even = addProduct(f64x2.splat(2.0 / 13), s4, f64x2.splat(2.0 / 17));
  let odd = addProduct(f64x2.splat(2.0 / 15), s4, f64x2.splat(2.0 / 19));
  even = addProduct(f64x2.splat(2.0 / 9), s4, even);
  odd = addProduct(f64x2.splat(2.0 / 11), s4, odd);
  even = addProduct(f64x2.splat(2.0 / 5), s4, even);
  odd = addProduct(f64x2.splat(2.0 / 7), s4, odd);
  even = addProduct(f64x2.splat(2), s4, even);
  odd = addProduct(f64x2.splat(2.0 / 3), s4, odd);
  const series = addProduct(even, s2, odd);
  const result = addProduct(f64x2.mul(s, series), exponent, f64x2.splat(0.6931471805599453));
  return f64x2.add(result, f64x2.sub(x, x));
}
