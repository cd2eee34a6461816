// Passes over kept draws, which are in single precision and so go four to a register.

export function splitLanes(count: i32, offsets: usize, source: usize, first: usize, second: usize): void {
  const end = (count as usize) << 2;
  for (let at: usize = 0; at < end; at += 4) {
    const pair = load<u64>(source + (load<u32>(offsets + at) << 2));
    store<u32>(first + at, pair as u32);
    if (second) store<u32>(second + at, (pair >> 32) as u32);
  }
}

export function countAtMost(length: i32, values: usize, bound: f32): i32 {
  const bounds = f32x4.splat(bound);
  const end = values + ((length as usize) << 2);
  let counts = i32x4.splat(0);
  let at = values;
  // A comparison that holds gives −1.
  for (; at + 64 <= end; at += 64) {
    const first = i32x4.add(f32x4.le(v128.load(at), bounds), f32x4.le(v128.load(at, 16), bounds));
    const second = i32x4.add(f32x4.le(v128.load(at, 32), bounds), f32x4.le(v128.load(at, 48), bounds));
    counts = i32x4.sub(counts, i32x4.add(first, second));
  }
  let count = i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 1);
  count += i32x4.extract_lane(counts, 2) + i32x4.extract_lane(counts, 3);
  for (; at < end; at += 4) count += i32(load<f32>(at) <= bound);
  return count;
}

function leastOf(values: v128): f32 {
  const first = min(f32x4.extract_lane(values, 0), f32x4.extract_lane(values, 1));
  return min(first, min(f32x4.extract_lane(values, 2), f32x4.extract_lane(values, 3)));
}

export function interpolateAround(length: i32, values: usize, bound: f32, share: f64): f64 {
  const bounds = f32x4.splat(bound);
  const end = values + ((length as usize) << 2);
  let lows = f32x4.splat(-Infinity);
  let highs = f32x4.splat(Infinity);
  let at = values;
  // A lane with all bits set is NaN, which pmax and pmin pass over.
  for (; at + 16 <= end; at += 16) {
    const four = v128.load(at);
    lows = f32x4.pmax(lows, v128.or(four, f32x4.gt(four, bounds)));
    highs = f32x4.pmin(highs, v128.or(four, f32x4.le(four, bounds)));
  }
  let low = -leastOf(f32x4.neg(lows));
  let high = leastOf(highs);
  for (; at < end; at += 4) {
    const value = load<f32>(at);
    if (value <= bound) low = max(low, value);
    else high = min(high, value);
  }
  return (low as f64) + share * ((high as f64) - (low as f64));
}
