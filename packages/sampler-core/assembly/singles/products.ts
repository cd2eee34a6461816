// Builds the rows' products in single precision, where a register holds two elements.
import { at, integerAt } from '../lanes';
import { join } from '../precision';
import { singleExponential } from './elementary';

export function exponentiateSingles(length: i32, source: usize, shift: usize, target: usize): f64 {
  const by = shift ? v128.load(shift) : f64x2.splat(0);
  let extent = f32x4.splat(0);
  let i = 0;
  for (; i + 1 < length; i += 2) {
    const here = source + ((i as usize) << 4);
    const values = join<f32>(f64x2.add(v128.load(here), by), f64x2.add(v128.load(here, 16), by));
    extent = f32x4.pmax(extent, f32x4.abs(values));
    v128.store(target + ((i as usize) << 3), inline.always(singleExponential(values)));
  }
  if (i < length) {
    const values = f32x4.demote_f64x2_zero(f64x2.add(at(source, i), by));
    extent = f32x4.pmax(extent, f32x4.abs(values));
    v128.store64_lane(target + ((i as usize) << 3), singleExponential(values), 0);
  }
  const front = max(f32x4.extract_lane(extent, 0), f32x4.extract_lane(extent, 1));
  return max(front, max(f32x4.extract_lane(extent, 2), f32x4.extract_lane(extent, 3)));
}

function lookUpTwo(source: usize, first: u32, second: u32): v128 {
  return v128.load64_lane(source + (second << 3), v128.load64_zero(source + (first << 3)), 1);
}

export function multiplySingles(
  levels: i32,
  starts: usize,
  codes: usize,
  source: usize,
  base: usize,
  target: usize,
): void {
  const first = integerAt(starts, 0) as usize;
  const end = codes + ((integerAt(starts, levels) as usize) << 2);
  let into = target + (first << 3);
  if (base) {
    let from = base + (first << 3);
    for (let code = codes + (first << 2); code < end; code += 16, from += 32, into += 32) {
      v128.store(into, f32x4.mul(v128.load(from), lookUpTwo(source, load<u32>(code), load<u32>(code, 4))));
      v128.store(into, f32x4.mul(v128.load(from, 16), lookUpTwo(source, load<u32>(code, 8), load<u32>(code, 12))), 16);
    }
    return;
  }
  for (let code = codes + (first << 2); code < end; code += 16, into += 32) {
    v128.store(into, lookUpTwo(source, load<u32>(code), load<u32>(code, 4)));
    v128.store(into, lookUpTwo(source, load<u32>(code, 8), load<u32>(code, 12)), 16);
  }
}
