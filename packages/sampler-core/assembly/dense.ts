// Small symmetric systems, stored as packed lower triangles by rows.
import { logarithm } from './elementary';
import { addProduct, at, integerAt, less, put } from './lanes';
import { rowAt } from './precision';

/** Over the first `terms` elements. Two sums, since each addition must wait for the one before it. */
function product(left: usize, right: usize, terms: i32): v128 {
  let even = f64x2.splat(0);
  let odd = even;
  const end = left + (((terms & ~1) as usize) << 4);
  for (; left < end; left += 32, right += 32) {
    even = addProduct(even, v128.load(left), v128.load(right));
    odd = addProduct(odd, v128.load(left, 16), v128.load(right, 16));
  }
  if (terms & 1) even = addProduct(even, v128.load(left), v128.load(right));
  return f64x2.add(even, odd);
}

/** Column by column, so that the entries of one do not wait for each other. */
export function eliminate(size: i32, count: i32, system: usize, ridge: usize, factor: usize, out: usize): void {
  let logs = f64x2.splat(0);
  for (let j = 0; j <= size; j++) {
    const pivotRow = rowAt(factor, j);
    const terms = min(j, count);
    let pivot = f64x2.sub(at(rowAt(system, j), j), inline.always(product(pivotRow, pivotRow, terms)));
    let by = f64x2.splat(1);
    if (j < count) {
      by = pivot = f64x2.div(by, f64x2.sqrt(f64x2.add(pivot, at(ridge, j))));
      logs = f64x2.add(logs, inline.always(logarithm(pivot)));
    }
    put(pivotRow, j, pivot);
    let i = j + 1;
    for (; i + 2 <= size; i += 3) {
      const first = rowAt(factor, i);
      const second = rowAt(factor, i + 1);
      const third = rowAt(factor, i + 2);
      const given = system - factor + ((j as usize) << 4);
      let a = v128.load(given + first);
      let b = v128.load(given + second);
      let c = v128.load(given + third);
      for (let k: usize = 0, end = (terms as usize) << 4; k < end; k += 16) {
        const shared = v128.load(pivotRow + k);
        a = less(a, shared, v128.load(first + k));
        b = less(b, shared, v128.load(second + k));
        c = less(c, shared, v128.load(third + k));
      }
      put(first, j, f64x2.mul(a, by));
      put(second, j, f64x2.mul(b, by));
      put(third, j, f64x2.mul(c, by));
    }
    for (; i <= size; i++) {
      const row = rowAt(factor, i);
      put(row, j, f64x2.mul(f64x2.sub(at(rowAt(system, i), j), inline.always(product(row, pivotRow, terms))), by));
    }
  }
  v128.store(out, addProduct(logs, f64x2.splat(-0.5), at(rowAt(factor, size), size)));
}

export function backSubstitute(size: i32, factor: usize, vector: usize): void {
  const solved = rowAt(factor, size);
  for (let i = 0; i < size; i++) put(vector, i, f64x2.add(at(vector, i), at(solved, i)));
  for (let i = size - 1; i >= 0; i--) {
    const row = rowAt(factor, i);
    const value = f64x2.mul(at(vector, i), at(row, i));
    put(vector, i, value);
    for (let j = 0; j < i; j++) put(vector, j, f64x2.sub(at(vector, j), f64x2.mul(value, at(row, j))));
  }
}

export function subtractOuterProducts(
  rows: i32,
  starts: usize,
  columns: usize,
  values: usize,
  coefficients: usize,
  system: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const start = integerAt(starts, row);
    const end = integerAt(starts, row + 1);
    for (let a = start; a < end; a++) {
      const scaled = f64x2.neg(f64x2.mul(at(coefficients, row), at(values, a)));
      const target = rowAt(system, integerAt(columns, a));
      for (let b = start; b <= a; b++) {
        const column = integerAt(columns, b);
        put(target, column, addProduct(at(target, column), scaled, at(values, b)));
      }
    }
  }
}
