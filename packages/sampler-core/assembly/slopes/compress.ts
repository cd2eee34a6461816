// Householder's QR of runs of a stack's elements. Unlike a sum of outer products, it squares no rounding error.
import { addProduct, at, integerAt, put } from '../lanes';

function productOver(start: i32, end: i32, left: usize, right: usize): v128 {
  let total = f64x2.splat(0);
  for (let i = start; i < end; i++) total = addProduct(total, at(left, i), at(right, i));
  return total;
}

export function compressRuns(runs: i32, bounds: usize, size: i32, stack: usize, stride: usize): void {
  const zero = f64x2.splat(0);
  for (let run = 0; run < runs; run++) {
    const start = integerAt(bounds, 2 * run);
    const end = integerAt(bounds, 2 * run + 1);
    for (let c = 0; c < size; c++) {
      const mirror = stack + stride * (c as usize);
      const first = start + c;
      const head = at(mirror, first);
      const length = f64x2.sqrt(productOver(first, end, mirror, mirror));
      const norm = v128.bitselect(f64x2.neg(length), length, f64x2.lt(head, zero));
      put(mirror, first, f64x2.add(head, norm));
      // A column of zeros needs no reflection.
      const scale = v128.and(f64x2.div(f64x2.splat(-1), f64x2.mul(norm, at(mirror, first))), f64x2.ne(norm, zero));
      for (let later = c + 1; later < size; later++) {
        const column = stack + stride * (later as usize);
        const along = f64x2.mul(scale, productOver(first, end, mirror, column));
        for (let i = first; i < end; i++) put(column, i, addProduct(at(column, i), along, at(mirror, i)));
      }
      put(mirror, first, f64x2.neg(norm));
      for (let i = first + 1; i < start + size; i++) put(mirror, i, zero);
    }
  }
}
