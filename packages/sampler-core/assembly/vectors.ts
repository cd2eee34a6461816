// Elementwise arithmetic.
import { logarithm } from './elementary';
import { addProduct, at, put } from './lanes';

export function copy(length: i32, source: usize, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, at(source, i));
}

/** Adds `count` vectors, which lie `stride` bytes apart, to the target in order. */
export function addParts(length: i32, count: i32, parts: usize, stride: usize, target: usize): void {
  for (let part = 0; part < count; part++, parts += stride)
    for (let i = 0; i < length; i++) put(target, i, f64x2.add(at(target, i), at(parts, i)));
}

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

export function addScalar(length: i32, source: usize, scalar: usize, target: usize): void {
  const term = v128.load(scalar);
  for (let i = 0; i < length; i++) put(target, i, f64x2.add(at(source, i), term));
}

export function addMultiple(length: i32, factor: f64, scalar: usize, source: usize, target: usize): void {
  const by = f64x2.mul(f64x2.splat(factor), v128.load(scalar));
  for (let i = 0; i < length; i++) put(target, i, addProduct(at(target, i), by, at(source, i)));
}

export function addProducts(length: i32, factor: f64, left: usize, right: usize, target: usize): void {
  const by = f64x2.splat(factor);
  for (let i = 0; i < length; i++) put(target, i, addProduct(at(target, i), f64x2.mul(by, at(left, i)), at(right, i)));
}

export function divide(length: i32, left: usize, right: usize, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, f64x2.div(at(left, i), at(right, i)));
}

export function inverseRoot(length: i32, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, f64x2.div(f64x2.splat(1), f64x2.sqrt(at(target, i))));
}

export function subtractLog(length: i32, source: usize, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, f64x2.sub(at(target, i), inline.always(logarithm(at(source, i)))));
}

export function clamp(length: i32, limit: f64, target: usize): void {
  const high = f64x2.splat(limit);
  for (let i = 0; i < length; i++) put(target, i, f64x2.pmin(f64x2.pmax(at(target, i), f64x2.neg(high)), high));
}
