// Sparse matrix times vector. Rows hold a multiple of four entries, and an entry is a byte offset into the source.
import { addProduct, at, integerAt, put, subtractAt } from './lanes';

function finishRow(row: i32, total: v128, base: usize, target: usize): void {
  put(target, row, base ? f64x2.sub(at(base, row), total) : total);
}

export function gather(rows: i32, starts: usize, offsets: usize, source: usize, base: usize, target: usize): void {
  let entry = offsets + ((integerAt(starts, 0) as usize) << 2);
  for (let row = 0; row < rows; row++) {
    const end = offsets + ((integerAt(starts, row + 1) as usize) << 2);
    let even = f64x2.splat(0);
    let odd = even;
    for (; entry < end; entry += 16) {
      const first = f64x2.add(v128.load(source + load<u32>(entry)), v128.load(source + load<u32>(entry, 4)));
      const second = f64x2.add(v128.load(source + load<u32>(entry, 8)), v128.load(source + load<u32>(entry, 12)));
      even = f64x2.add(even, first);
      odd = f64x2.add(odd, second);
    }
    finishRow(row, f64x2.add(even, odd), base, target);
  }
}

export function gatherWeighted(
  rows: i32,
  starts: usize,
  offsets: usize,
  weights: usize,
  source: usize,
  base: usize,
  target: usize,
): void {
  let entry = offsets + ((integerAt(starts, 0) as usize) << 2);
  let weight = weights + ((integerAt(starts, 0) as usize) << 3);
  for (let row = 0; row < rows; row++) {
    const end = offsets + ((integerAt(starts, row + 1) as usize) << 2);
    let even = f64x2.splat(0);
    let odd = even;
    for (; entry < end; entry += 16, weight += 32) {
      const first = f64x2.mul(v128.load(source + load<u32>(entry)), v128.load64_splat(weight));
      const second = f64x2.mul(v128.load(source + load<u32>(entry, 4)), v128.load64_splat(weight, 8));
      even = f64x2.add(even, addProduct(first, v128.load(source + load<u32>(entry, 8)), v128.load64_splat(weight, 16)));
      odd = f64x2.add(odd, addProduct(second, v128.load(source + load<u32>(entry, 12)), v128.load64_splat(weight, 24)));
    }
    finishRow(row, f64x2.add(even, odd), base, target);
  }
}

/** An entry counts halves of an element, which the processor scales and adds to the address in one step. */
function named(source: usize, entry: u16): v128 {
  return v128.load(source + ((entry as usize) << 3));
}

export function gatherShort(rows: i32, starts: usize, entries: usize, source: usize, base: usize, target: usize): void {
  let entry = entries + ((integerAt(starts, 0) as usize) << 1);
  for (let row = 0; row < rows; row++) {
    const end = entries + ((integerAt(starts, row + 1) as usize) << 1);
    let total = f64x2.splat(0);
    if (entry < end) {
      do {
        const first = f64x2.add(named(source, load<u16>(entry)), named(source, load<u16>(entry, 2)));
        const second = f64x2.add(named(source, load<u16>(entry, 4)), named(source, load<u16>(entry, 6)));
        total = f64x2.add(total, f64x2.add(first, second));
        entry += 8;
      } while (entry < end);
    }
    finishRow(row, total, base, target);
  }
}

export function scatter(rows: i32, starts: usize, offsets: usize, source: usize, target: usize, width: i32): void {
  let entry = offsets + ((integerAt(starts, 0) as usize) << 2);
  for (let row = 0; row < rows; row++) {
    const end = offsets + ((integerAt(starts, row + 1) as usize) << 2);
    const value = at(source, row);
    for (; entry < end; entry += 16) {
      subtractAt(target + load<u32>(entry), value);
      subtractAt(target + load<u32>(entry, 4), value);
      subtractAt(target + load<u32>(entry, 8), value);
      subtractAt(target + load<u32>(entry, 12), value);
    }
  }
  // The padding has written to the hidden zero.
  put(target, width, f64x2.splat(0));
}

export function pick(length: i32, indices: usize, source: usize, target: usize): void {
  for (let i = 0; i < length; i++) put(target, i, at(source, integerAt(indices, i)));
}
