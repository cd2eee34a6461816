// Keeps or drops what is offered to each element.
import { at, put } from './lanes';

export function fillFrom(length: i32, scalar: usize, target: usize): void {
  const value = scalar ? v128.load(scalar) : f64x2.splat(0);
  for (let i = 0; i < length; i++) put(target, i, value);
}

export function choose(length: i32, margin: usize, source: usize, target: usize): void {
  const isTaken = f64x2.gt(v128.load(margin), f64x2.splat(0));
  for (let i = 0; i < length; i++) put(target, i, v128.bitselect(at(source, i), at(target, i), isTaken));
}

export function chooseEach(length: i32, margins: usize, source: usize, target: usize): void {
  const zero = f64x2.splat(0);
  for (let i = 0; i < length; i++)
    put(target, i, v128.bitselect(at(source, i), at(target, i), f64x2.gt(at(margins, i), zero)));
}
