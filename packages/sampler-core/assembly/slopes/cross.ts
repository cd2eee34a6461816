// What integrating out a level's coefficients takes from the dense system, and what it hands to the level's parent.
import { addProduct, at, integerAt, put } from '../lanes';
import { rowAt } from '../precision';

/** Of a compact vector and one whose elements lie `stride` bytes apart. A constant size of 1 or 2 leaves no loop. */
function innerProduct(size: i32, compact: usize, other: usize, stride: usize): v128 {
  let total = f64x2.mul(v128.load(compact), v128.load(other));
  if (size > 1) total = addProduct(total, v128.load(compact, 16), v128.load(other + stride));
  for (let r = 2; r < size; r++) total = addProduct(total, at(compact, r), v128.load(other + stride * (r as usize)));
  return total;
}

/** target = L⁻¹ times the own elements of `values`. */
function whiten(size: i32, factor: usize, stride: usize, own: usize, values: usize, target: usize): void {
  const first = f64x2.mul(at(values, integerAt(own, 0)), v128.load(factor));
  put(target, 0, first);
  if (size < 2) return;
  const second = f64x2.sub(at(values, integerAt(own, 1)), f64x2.mul(first, v128.load(factor + stride)));
  put(target, 1, f64x2.mul(second, v128.load(factor + 2 * stride)));
  for (let r = 2; r < size; r++) {
    const row = factor + stride * (((r * (r + 1)) >> 1) as usize);
    const value = f64x2.sub(at(values, integerAt(own, r)), inline.always(innerProduct(r, target, row, stride)));
    put(target, r, f64x2.mul(value, v128.load(row + stride * (r as usize))));
  }
}

function subtractOfSize(
  size: i32,
  levels: i32,
  starts: usize,
  columns: usize,
  width: i32,
  values: usize,
  own: usize,
  factor: usize,
  solved: usize,
  scratch: usize,
  systemSize: i32,
  system: usize,
  loadings: usize,
  parentEntries: usize,
  parentValues: usize,
): void {
  const stride = ((levels + 1) as usize) << 4;
  const vector = rowAt(system, systemSize);
  for (let level = 0, entry = 0; level < levels; level++) {
    const place = (level as usize) << 4;
    const start = entry;
    const end = integerAt(starts, level + 1);
    for (let latest = scratch; entry < end; entry++, latest += (size as usize) << 4) {
      const given = values + ((entry as usize) << 4) * (width as usize);
      const column = integerAt(columns, entry);
      const row = rowAt(system, column);
      inline.always(whiten(size, factor + place, stride, own, given, latest));
      for (let other = start, earlier = scratch; other <= entry; other++, earlier += (size as usize) << 4) {
        const index = integerAt(columns, other);
        put(row, index, f64x2.sub(at(row, index), inline.always(innerProduct(size, latest, earlier, 16))));
      }
      const explained = inline.always(innerProduct(size, latest, solved + place, stride));
      put(vector, column, f64x2.sub(at(vector, column), explained));

      if (!loadings) continue;
      const handed = parentValues + ((integerAt(parentEntries, entry) as usize) << 4) * (width as usize);
      for (let k = 0, loading = loadings + place; k < width; k++, loading += stride * (size as usize)) {
        const left = f64x2.sub(at(given, k), inline.always(innerProduct(size, latest, loading, stride)));
        put(handed, k, f64x2.add(at(handed, k), left));
      }
    }
  }
}

// prettier-ignore
export function subtractCross(
  size: i32, levels: i32, starts: usize, columns: usize, width: i32, values: usize, own: usize, factor: usize,
  solved: usize, scratch: usize, order: i32, system: usize, loadings: usize, entries: usize, parent: usize,
): void {
  if (size == 1) inline.always(subtractOfSize(1, levels, starts, columns, width, values, own, factor, solved, scratch, order, system, loadings, entries, parent));
  else if (size == 2) inline.always(subtractOfSize(2, levels, starts, columns, width, values, own, factor, solved, scratch, order, system, loadings, entries, parent));
  else subtractOfSize(size, levels, starts, columns, width, values, own, factor, solved, scratch, order, system, loadings, entries, parent);
}
