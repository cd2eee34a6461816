// Σ log|D| and Σ eᵀD⁻¹e over many small matrices, by LDLᵀ.
import { logarithm, one } from '../elementary';
import { addProduct, at, integerAt, less, put } from '../lanes';
import { addExponent, logOfProduct, mantissaOf } from '../long-product';

/** The mantissas of this many determinants, each under 2, share one logarithm. */
const SHARED = 512;

function totalAt(element: usize, stride: usize, size: i32, r: i32): v128 {
  return v128.load(element + stride * ((((size * (size + 1)) >> 1) + r) as usize));
}

/** Entry (r, c) of D. With a size under 4, the rows and columns before the first are those of the identity. */
function entryAt(element: usize, stride: usize, ridge: usize, r: i32, c: i32): v128 {
  if (c < 0) return f64x2.splat(r == c ? 1 : 0);
  const index = ((r * (r + 1)) >> 1) + c;
  return f64x2.add(v128.load(element + stride * (index as usize)), at(ridge, index));
}

/** Leaves NaN in `out` unless the least pivot is positive. */
function finish(logs: v128, squares: v128, least: v128, out: usize): void {
  put(out, 0, v128.bitselect(logs, f64x2.splat(NaN), f64x2.gt(least, f64x2.splat(0))));
  put(out, 1, squares);
}

/** For a constant size up to 4, all in registers. The coefficients are a, b, c and d, of which the last `size` exist. */
function sumSmall(size: i32, count: i32, cases: usize, repeats: usize, ridge: usize, out: usize): void {
  const stride = ((count + 1) as usize) << 4;
  const unit = one();
  let logs = f64x2.splat(0);
  let squares = logs;
  let least = unit;
  for (let i = 0; i < count;) {
    const first = i;
    let mantissas = unit;
    let exponents = i64x2.splat(0);
    let determinant = unit;
    let repeat = 0;
    for (const end = min(count, i + SHARED); i < end && !repeat; i++) {
      const element = cases + ((i as usize) << 4);
      let cc = inline.always(entryAt(element, stride, ridge, size - 2, size - 2));
      let dc = inline.always(entryAt(element, stride, ridge, size - 1, size - 2));
      let dd = inline.always(entryAt(element, stride, ridge, size - 1, size - 1));
      let c = size > 1 ? inline.always(totalAt(element, stride, size, size - 2)) : f64x2.splat(0);
      let d = inline.always(totalAt(element, stride, size, size - 1));
      let pivots = unit;
      if (size > 2) {
        let bb = inline.always(entryAt(element, stride, ridge, size - 3, size - 3));
        let cb = inline.always(entryAt(element, stride, ridge, size - 2, size - 3));
        let db = inline.always(entryAt(element, stride, ridge, size - 1, size - 3));
        let b = inline.always(totalAt(element, stride, size, size - 3));
        if (size > 3) {
          pivots = inline.always(entryAt(element, stride, ridge, 0, 0));
          const ba = inline.always(entryAt(element, stride, ridge, 1, 0));
          const ca = inline.always(entryAt(element, stride, ridge, 2, 0));
          const da = inline.always(entryAt(element, stride, ridge, 3, 0));
          const a = inline.always(totalAt(element, stride, size, 0));
          const inverse = f64x2.div(unit, pivots);
          const toB = f64x2.mul(ba, inverse);
          const toC = f64x2.mul(ca, inverse);
          const toD = f64x2.mul(da, inverse);
          bb = less(bb, toB, ba);
          cb = less(cb, toC, ba);
          cc = less(cc, toC, ca);
          db = less(db, toD, ba);
          dc = less(dc, toD, ca);
          dd = less(dd, toD, da);
          b = less(b, toB, a);
          c = less(c, toC, a);
          d = less(d, toD, a);
          squares = addProduct(squares, f64x2.mul(a, a), inverse);
          least = f64x2.pmin(least, pivots);
        }
        const inverse = f64x2.div(unit, bb);
        const toC = f64x2.mul(cb, inverse);
        const toD = f64x2.mul(db, inverse);
        cc = less(cc, toC, cb);
        dc = less(dc, toD, cb);
        dd = less(dd, toD, db);
        c = less(c, toC, b);
        d = less(d, toD, b);
        squares = addProduct(squares, f64x2.mul(b, b), inverse);
        least = f64x2.pmin(least, bb);
        pivots = size > 3 ? f64x2.mul(pivots, bb) : bb;
      }
      // The last two pivots share a division.
      const minor = less(f64x2.mul(cc, dd), dc, dc);
      const rest = less(f64x2.mul(cc, d), dc, c);
      const numerator = addProduct(f64x2.mul(rest, rest), f64x2.mul(c, c), minor);
      squares = f64x2.add(squares, f64x2.div(numerator, f64x2.mul(cc, minor)));
      least = f64x2.pmin(least, f64x2.pmin(cc, minor));

      determinant = size > 2 ? f64x2.mul(pivots, minor) : minor;
      exponents = addExponent(exponents, determinant);
      mantissas = f64x2.mul(mantissas, inline.always(mantissaOf(determinant)));
      repeat = integerAt(repeats, i);
    }
    if (repeat) logs = addProduct(logs, f64x2.splat(repeat as f64), logarithm(determinant));
    logs = f64x2.add(logs, logOfProduct(mantissas, exponents, i - first));
  }
  finish(logs, squares, least, out);
}

/** Works on one case at a time in `scratch`, where e is one more row of D and the diagonal is inverted. */
function sumLarge(size: i32, count: i32, cases: usize, repeats: usize, ridge: usize, scratch: usize, out: usize): void {
  const stride = ((count + 1) as usize) << 4;
  const unit = one();
  let logs = f64x2.splat(0);
  let squares = logs;
  let least = unit;
  for (let i = 0; i < count; i++) {
    const copies = f64x2.splat((1 + integerAt(repeats, i)) as f64);
    let given = cases + ((i as usize) << 4);
    let pivots = unit;
    for (let r = 0, row = scratch; r <= size; row += (++r as usize) << 4) {
      const prior = ridge + (row - scratch);
      let own = f64x2.splat(0);
      for (let c = 0, above = scratch; c < r; above += (++c as usize) << 4, given += stride) {
        let value = r < size ? f64x2.add(v128.load(given), at(prior, c)) : v128.load(given);
        for (let k = 0; k < c; k++) value = less(value, at(row, k), at(above, k));
        put(row, c, value);
      }
      for (let c = 0, above = scratch; c < r; above += (++c as usize) << 4) {
        const multiplier = f64x2.mul(at(row, c), at(above, c));
        own = addProduct(own, multiplier, at(row, c));
        put(row, c, multiplier);
      }
      if (r == size) {
        squares = f64x2.add(squares, own);
        break;
      }
      const pivot = f64x2.sub(f64x2.add(v128.load(given), at(prior, r)), own);
      given += stride;
      put(row, r, f64x2.div(unit, pivot));
      least = f64x2.pmin(least, pivot);
      pivots = f64x2.mul(pivots, pivot);
      if ((r & 7) < 7 && r + 1 < size) continue;
      logs = addProduct(logs, copies, inline.always(logarithm(pivots)));
      pivots = unit;
    }
  }
  finish(logs, squares, least, out);
}

export function sumMarginals(
  size: i32,
  count: i32,
  cases: usize,
  repeats: usize,
  ridge: usize,
  scratch: usize,
  out: usize,
): void {
  if (size == 1) inline.always(sumSmall(1, count, cases, repeats, ridge, out));
  else if (size == 2) inline.always(sumSmall(2, count, cases, repeats, ridge, out));
  else if (size == 3) inline.always(sumSmall(3, count, cases, repeats, ridge, out));
  else if (size == 4) inline.always(sumSmall(4, count, cases, repeats, ridge, out));
  else sumLarge(size, count, cases, repeats, ridge, scratch, out);
}
