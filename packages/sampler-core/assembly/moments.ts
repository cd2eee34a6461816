// Running sums over draws.
import { addProduct, at, integerAt, put } from './lanes';

export function accumulate(length: i32, values: usize, batch: usize, squares: usize, out: usize): void {
  let total = f64x2.splat(0);
  let totalSquares = total;
  for (let i = 0; i < length; i++) {
    const value = at(values, i);
    const square = f64x2.mul(value, value);
    put(batch, i, f64x2.add(at(batch, i), value));
    put(squares, i, f64x2.add(at(squares, i), square));
    total = f64x2.add(total, value);
    totalSquares = f64x2.add(totalSquares, square);
  }
  put(out, 0, total);
  put(out, 1, totalSquares);
}

export function closeBatch(
  length: i32,
  batch: usize,
  previous: usize,
  sums: usize,
  batchSquares: usize,
  stepSquares: usize,
  isFirst: bool,
): void {
  for (let i = 0; i < length; i++) {
    const value = at(batch, i);
    const step = f64x2.sub(value, isFirst ? value : at(previous, i));
    put(sums, i, f64x2.add(at(sums, i), value));
    put(batchSquares, i, addProduct(at(batchSquares, i), value, value));
    put(stepSquares, i, addProduct(at(stepSquares, i), step, step));
    put(previous, i, value);
    put(batch, i, f64x2.splat(0));
  }
}

export function narrow(length: i32, values: usize, target: usize): void {
  for (let i = 0; i < length; i++)
    v128.store64_lane(target + ((i as usize) << 3), f32x4.demote_f64x2_zero(at(values, i)), 0);
}

export function narrowPicked(length: i32, indices: usize, values: usize, target: usize): void {
  for (let i = 0; i < length; i++)
    v128.store64_lane(target + ((i as usize) << 3), f32x4.demote_f64x2_zero(at(values, integerAt(indices, i))), 0);
}
