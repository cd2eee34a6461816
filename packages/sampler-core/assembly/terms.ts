// Between the rows of a tile and a vector of coefficients. An address of 0 stands for all codes 0, or all values 1.
import { addProduct, at, datum, integerAt, put } from './lanes';

export function addTerm(
  length: i32,
  codes: usize,
  values: usize,
  coefficients: usize,
  base: usize,
  target: usize,
): void {
  if (codes && values) {
    for (let i = 0; i < length; i++)
      put(target, i, addProduct(at(base, i), datum(values, i), at(coefficients, integerAt(codes, i))));
  } else if (codes) {
    for (let i = 0; i < length; i++) put(target, i, f64x2.add(at(base, i), at(coefficients, integerAt(codes, i))));
  } else {
    const coefficient = at(coefficients, 0);
    for (let i = 0; i < length; i++)
      put(
        target,
        i,
        values ? addProduct(at(base, i), datum(values, i), coefficient) : f64x2.add(at(base, i), coefficient),
      );
  }
}

export function sumTerm(length: i32, codes: usize, values: usize, source: usize, sums: usize): void {
  if (codes) {
    for (let i = 0; i < length; i++) {
      const code = integerAt(codes, i);
      put(
        sums,
        code,
        values ? addProduct(at(sums, code), datum(values, i), at(source, i)) : f64x2.add(at(sums, code), at(source, i)),
      );
    }
    return;
  }
  let total = at(sums, 0);
  for (let i = 0; i < length; i++)
    total = values ? addProduct(total, datum(values, i), at(source, i)) : f64x2.add(total, at(source, i));
  put(sums, 0, total);
}

export function addByLevel(
  length: i32,
  starts: usize,
  firstLevel: i32,
  first: i32,
  values: usize,
  effects: usize,
  target: usize,
): void {
  for (let level = firstLevel, i = 0; i < length; level++) {
    const end = min(length, integerAt(starts, level + 1) - first);
    const effect = at(effects, level);
    for (; i < end; i++)
      put(target, i, f64x2.add(at(target, i), values ? f64x2.mul(effect, datum(values, i)) : effect));
  }
}

export function sumByLevel(
  length: i32,
  starts: usize,
  counts: usize,
  firstLevel: i32,
  first: i32,
  left: usize,
  right: usize,
  source: usize,
  sums: usize,
): void {
  for (let level = firstLevel, start = integerAt(starts, level) - first; start < length; level++) {
    const end = min(length, start + integerAt(counts, level));
    let total = at(sums, level);
    for (let i = max(0, start); i < end; i++) {
      const value = left ? f64x2.mul(at(source, i), datum(left, i)) : at(source, i);
      total = f64x2.add(total, right ? f64x2.mul(value, datum(right, i)) : value);
    }
    put(sums, level, total);
    start = integerAt(starts, level + 1) - first;
  }
}

export function weigh(length: i32, weights: usize, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, f64x2.mul(at(target, i), datum(weights, i)));
}
