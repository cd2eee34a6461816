// Elementwise arithmetic.
import { addProduct, at, put } from './lanes';

export function multiply(length: i32, left: usize, right: usize, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, f64x2.mul(at(left, i), at(right, i)));
}

export function scale(length: i32, factor: usize, target: usize): void {
  const by = v128.load(factor);
  for (let i = 0; i < length; i++) put(target, i, f64x2.mul(by, at(target, i)));
}

export function addScaled(length: i32, base: usize, factor: f64, source: usize, target: usize): void {
  const by = f64x2.splat(factor);
  for (let i = 0; i < length; i++) put(target, i, addProduct(at(base, i), by, at(source, i)));
}

export function dot(length: i32, left: usize, right: usize, out: usize): void {
  let total = f64x2.splat(0);
  for (let i = 0; i < length; i++) total = addProduct(total, at(left, i), at(right, i));
  v128.store(out, total);
}
