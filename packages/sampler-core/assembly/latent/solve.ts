// Two ways to move x ~ N(0, I) given rows r = F x + standard normal noise. Each turns the standard normal `point` into
// the x that follows `old`. A Cholesky factor has the reciprocals of its pivots on the diagonal. With `from` 1, the
// first element is held at 0.
import { at, put } from '../lanes';
import { dotOf, lessProduct, plusProduct, rowAt, vectorAt } from '../precision';

function reciprocalRoot<T>(value: v128): v128 {
  return v128.div<T>(v128.splat<T>(1), v128.sqrt<T>(value));
}

/** point = L⁻ᵀ point */
function solveUpper<T>(size: i32, factor: usize, point: usize): void {
  for (let i = size - 1; i >= 0; i--) {
    const row = rowAt(factor, i);
    const value = v128.mul<T>(at(point, i), at(row, i));
    put(point, i, value);
    for (let j = i - 1; j >= 0; j--) put(point, j, lessProduct<T>(at(point, j), value, at(row, j)));
  }
}

/** L Lᵀ = FᵀF + I, with L⁻¹ Fᵀr as a last row. */
function factorise<T>(size: i32, from: i32, system: usize, factor: usize): void {
  const gap = system - factor;
  // By columns, two rows at a time, so that the sums of a column do not wait for each other or for its pivot.
  for (let j = 0; j < size; j++) {
    const pivotRow = rowAt(factor, j);
    const column = (j as usize) << 4;
    const diagonal = v128.add<T>(v128.load(pivotRow + gap + column), v128.splat<T>(1));
    const known = inline.always(dotOf<T>(j, pivotRow, pivotRow));
    const pivot = j < from ? f64x2.splat(0) : reciprocalRoot<T>(v128.sub<T>(diagonal, known));
    v128.store(pivotRow + column, pivot);
    for (let i = j + 1; i <= size; i += 2) {
      const upper = rowAt(factor, i);
      const lower = rowAt(factor, min(i + 1, size));
      let first = v128.load(upper + gap + column);
      let second = v128.load(lower + gap + column);
      for (let k: usize = 0; k < column; k += 16) {
        const shared = v128.load(pivotRow + k);
        first = lessProduct<T>(first, shared, v128.load(upper + k));
        second = lessProduct<T>(second, shared, v128.load(lower + k));
      }
      v128.store(upper + column, v128.mul<T>(first, pivot));
      v128.store(lower + column, v128.mul<T>(second, pivot));
    }
  }
}

/** From the packed system (FᵀF, Fᵀr). It turns `old` into its standardised deviation z = Lᵀ old − L⁻¹ Fᵀr. */
export function drawFromSystem<T>(
  size: i32,
  from: i32,
  system: usize,
  factor: usize,
  overshoot: v128,
  spread: v128,
  old: usize,
  point: usize,
): void {
  const solved = rowAt(factor, size);
  inline.always(factorise<T>(size, from, system, factor));
  for (let i = from; i < size; i++) {
    const row = rowAt(factor, i);
    const value = at(old, i);
    for (let j = from; j < i; j++) put(old, j, plusProduct<T>(at(old, j), value, at(row, j)));
    put(old, i, v128.sub<T>(v128.div<T>(value, at(row, i)), at(solved, i)));
  }
  let wanted = f64x2.splat(0);
  let found = wanted;
  for (let k = from; k < size; k++) {
    const noise = at(point, k);
    const moved = lessProduct<T>(v128.mul<T>(spread, noise), overshoot, at(old, k));
    wanted = plusProduct<T>(wanted, noise, noise);
    found = plusProduct<T>(found, moved, moved);
    put(point, k, moved);
  }
  const stretch = v128.sqrt<T>(v128.div<T>(wanted, found));
  for (let k = from; k < size; k++) put(point, k, plusProduct<T>(at(solved, k), stretch, at(point, k)));
  inline.always(solveUpper<T>(size, factor, point));
}

/**
 * From the `count` rows (F, r) themselves, which is quicker if they are few. With L Lᵀ = F Fᵀ + I and the noise ξ, a
 * plain draw is
 *
 *   x = ξ + Fᵀ L⁻ᵀ (L⁻¹ r − (L + I)⁻¹ F ξ)
 *
 * which is the square-root form of a Kalman update. `room` holds two vectors of `count`.
 */
export function drawFromRows<T>(
  size: i32,
  from: i32,
  count: i32,
  width: i32,
  rows: usize,
  factor: usize,
  room: usize,
  overshoot: v128,
  spread: v128,
  old: usize,
  point: usize,
): void {
  const skip = (from as usize) << 4;
  const ofNoise = vectorAt(room, count, 1);
  const unit = v128.splat<T>(1);
  for (let i = 0; i < count; i++) {
    const own = vectorAt(rows, width, i);
    const row = rowAt(factor, i);
    let misfit = at(own, size);
    let noise = inline.always(dotOf<T>(size - from, own + skip, point + skip));
    let square = v128.add<T>(unit, inline.always(dotOf<T>(size - from, own + skip, own + skip)));
    for (let j = 0; j < i; j++) {
      const pivotRow = rowAt(factor, j);
      let value = inline.always(dotOf<T>(size - from, own + skip, vectorAt(rows, width, j) + skip));
      for (let k = 0; k < j; k++) value = lessProduct<T>(value, at(row, k), at(pivotRow, k));
      value = v128.mul<T>(value, at(pivotRow, j));
      put(row, j, value);
      misfit = lessProduct<T>(misfit, value, at(room, j));
      noise = lessProduct<T>(noise, value, at(ofNoise, j));
      square = lessProduct<T>(square, value, value);
    }
    const root = v128.sqrt<T>(square);
    put(row, i, v128.div<T>(unit, root));
    put(room, i, v128.div<T>(misfit, root));
    put(ofNoise, i, v128.div<T>(noise, v128.add<T>(root, unit)));
  }
  for (let i = 0; i < count; i++)
    put(room, i, lessProduct<T>(plusProduct<T>(at(room, i), overshoot, at(room, i)), spread, at(ofNoise, i)));
  inline.always(solveUpper<T>(count, factor, room));
  const leading = at(room, 0);
  for (let k = from; k < size; k++) {
    const moved = lessProduct<T>(v128.mul<T>(spread, at(point, k)), overshoot, at(old, k));
    put(point, k, plusProduct<T>(moved, leading, at(rows, k)));
  }
  for (let i = 1; i < count; i++) {
    const own = vectorAt(rows, width, i);
    const weight = at(room, i);
    for (let k = from; k < size; k++) put(point, k, plusProduct<T>(at(point, k), weight, at(own, k)));
  }
  if (from) put(point, 0, f64x2.splat(0));
}
