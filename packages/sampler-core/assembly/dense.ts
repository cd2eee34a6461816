// Small symmetric systems, stored as packed lower triangles by rows.
import { logarithm } from './elementary';
import { addProduct, at, integerAt, put } from './lanes';

function rowOf(matrix: usize, row: i32): usize {
  return matrix + (((row * (row + 1)) as usize) << 3);
}

export function eliminate(size: i32, count: i32, system: usize, ridge: usize, factor: usize, out: usize): void {
  let logs = f64x2.splat(0);
  for (let i = 0; i <= size; i++) {
    const given = rowOf(system, i);
    const row = rowOf(factor, i);
    for (let j = 0; j <= i; j++) {
      const pivotRow = rowOf(factor, j);
      const terms = min(j, count);
      let known = f64x2.splat(0);
      for (let k = 0; k < terms; k++) known = addProduct(known, at(row, k), at(pivotRow, k));
      let value = f64x2.sub(at(given, j), known);
      if (j < count && j < i) {
        value = f64x2.mul(value, at(pivotRow, j));
      } else if (j < count) {
        value = f64x2.div(f64x2.splat(1), f64x2.sqrt(f64x2.add(value, at(ridge, j))));
        logs = f64x2.add(logs, inline.always(logarithm(value)));
      }
      put(row, j, value);
    }
  }
  v128.store(out, addProduct(logs, f64x2.splat(-0.5), at(rowOf(factor, size), size)));
}

export function backSubstitute(size: i32, factor: usize, vector: usize): void {
  const solved = rowOf(factor, size);
  for (let i = 0; i < size; i++) put(vector, i, f64x2.add(at(vector, i), at(solved, i)));
  for (let i = size - 1; i >= 0; i--) {
    const row = rowOf(factor, i);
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
      const target = rowOf(system, integerAt(columns, a));
      for (let b = start; b <= a; b++) {
        const column = integerAt(columns, b);
        put(target, column, addProduct(at(target, column), scaled, at(values, b)));
      }
    }
  }
}
