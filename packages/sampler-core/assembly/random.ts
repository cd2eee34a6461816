// xoshiro256++ with one generator in each lane, and normal draws by the ziggurat method.
import { exponential } from './elementary';
import { log } from './host';
import { put } from './lanes';

const ONE_BITS: u64 = 0x3ff0000000000000;

function nextBits(stream: usize, lane: i32): u64 {
  const state = stream + ((lane as usize) << 3);
  const s0 = load<u64>(state);
  const s1 = load<u64>(state, 16);
  const s2 = load<u64>(state, 32) ^ s0;
  const s3 = load<u64>(state, 48);
  store<u64>(state, s0 ^ s3 ^ s1);
  store<u64>(state, s1 ^ s2, 16);
  store<u64>(state, s2 ^ (s1 << 17), 32);
  store<u64>(state, rotl<u64>(s3 ^ s1, 45), 48);
  return rotl<u64>(s0 + s3, 23) + s0;
}

/** Gives each lane of another stream a state of this one's outputs. Among 2^256 states, their runs will not meet. */
export function seedStream(stream: usize, seeded: usize): void {
  for (let word: usize = 0; word < 8; word++) store<u64>(seeded + (word << 3), nextBits(stream, (word & 1) as i32));
}

/** The top 52 bits, as the midpoint of one of 2^52 equal parts of (0, 1). */
function toUnit(bits: u64): f64 {
  return reinterpret<f64>((bits >> 12) | ONE_BITS) - 0.9999999999999999;
}

export function uniform(stream: usize, lane: i32): f64 {
  return toUnit(nextBits(stream, lane));
}

export function normal(stream: usize, lane: i32, edges: usize): f64 {
  while (true) {
    const bits = nextBits(stream, lane);
    const layer = edges + (((bits as usize) & 255) << 3);
    const inner = load<f64>(layer, 8);
    const x = (2 * toUnit(bits) - 1) * load<f64>(layer);
    if (abs(x) < inner) return x;
    if (layer == edges) return copysign(tailBeyond(inner, stream, lane), x);
    // The density at the layer's edges, over that at x.
    const bounds = v128.load(layer);
    const gaps = f64x2.sub(f64x2.splat(x * x), f64x2.mul(bounds, bounds));
    const heights = inline.always(exponential(f64x2.mul(f64x2.splat(0.5), gaps)));
    const low = f64x2.extract_lane(heights, 0);
    if (low + uniform(stream, lane) * (f64x2.extract_lane(heights, 1) - low) < 1) return x;
  }
}

function tailBeyond(edge: f64, stream: usize, lane: i32): f64 {
  while (true) {
    const excess = -log(uniform(stream, lane)) / edge;
    if (-2 * log(uniform(stream, lane)) > excess * excess) return edge + excess;
  }
}

function rotateLeft(value: v128, bits: i32): v128 {
  return v128.or(i64x2.shl(value, bits), i64x2.shr_u(value, 64 - bits));
}

/** Fills from element `start` until a draw is rejected, and returns its index. The state stays in registers meanwhile. */
function fillWhileAccepted(start: i32, length: i32, stream: usize, edges: usize, target: usize): i32 {
  const one = f64x2.splat(1);
  const nearlyOne = f64x2.splat(0.9999999999999999);
  let s0 = v128.load(stream);
  let s1 = v128.load(stream, 16);
  let s2 = v128.load(stream, 32);
  let s3 = v128.load(stream, 48);
  let i = start;
  for (; i < length; i++) {
    const bits = i64x2.add(inline.always(rotateLeft(i64x2.add(s0, s3), 23)), s0);
    const first = v128.load(edges + ((i32x4.extract_lane(bits, 0) & 255) << 3));
    const second = v128.load(edges + ((i32x4.extract_lane(bits, 2) & 255) << 3));
    const unit = f64x2.sub(v128.or(i64x2.shr_u(bits, 12), one), nearlyOne);
    const x = f64x2.mul(f64x2.sub(f64x2.add(unit, unit), one), f64x2.shuffle(first, second, 0, 2));
    if (i64x2.bitmask(f64x2.lt(f64x2.abs(x), f64x2.shuffle(first, second, 1, 3))) != 3) break;
    put(target, i, x);

    const shifted = i64x2.shl(s1, 17);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = inline.always(rotateLeft(s3, 45));
  }
  v128.store(stream, s0);
  v128.store(stream, s1, 16);
  v128.store(stream, s2, 32);
  v128.store(stream, s3, 48);
  return i;
}

export function fillNormal(length: i32, stream: usize, edges: usize, target: usize): void {
  for (
    let i = fillWhileAccepted(0, length, stream, edges, target);
    i < length;
    i = fillWhileAccepted(i + 1, length, stream, edges, target)
  ) {
    put(target, i, f64x2(normal(stream, 0, edges), normal(stream, 1, edges)));
  }
}

export function fillUniform(length: i32, stream: usize, target: usize): void {
  const one = f64x2.splat(1);
  const nearlyOne = f64x2.splat(0.9999999999999999);
  let s0 = v128.load(stream);
  let s1 = v128.load(stream, 16);
  let s2 = v128.load(stream, 32);
  let s3 = v128.load(stream, 48);
  for (let i = 0; i < length; i++) {
    const bits = i64x2.add(inline.always(rotateLeft(i64x2.add(s0, s3), 23)), s0);
    put(target, i, f64x2.sub(v128.or(i64x2.shr_u(bits, 12), one), nearlyOne));
    const shifted = i64x2.shl(s1, 17);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = inline.always(rotateLeft(s3, 45));
  }
  v128.store(stream, s0);
  v128.store(stream, s1, 16);
  v128.store(stream, s2, 32);
  v128.store(stream, s3, 48);
}
