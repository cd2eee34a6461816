// Element access for vectors whose elements are pairs of doubles.

export function at(vector: usize, index: i32): v128 {
  return v128.load(vector + ((index as usize) << 4));
}

export function put(vector: usize, index: i32, value: v128): void {
  v128.store(vector + ((index as usize) << 4), value);
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

/** One number of the data, in both lanes. */
export function datum(column: usize, row: i32): v128 {
  return v128.load64_splat(column + ((row as usize) << 3));
}

/** a + b c */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** a − b c */
export function less(a: v128, b: v128, c: v128): v128 {
  return f64x2.sub(a, f64x2.mul(b, c));
}

export function subtractAt(address: usize, value: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), value));
}
