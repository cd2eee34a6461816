// src/kernels/latent.ts states what each of these computes. A vector is `rank` elements side by side.
import { one } from './elementary';
import { addProduct, at, integerAt, put } from './lanes';
import { datum } from './likelihoods/row';

const TILE_ROWS = 64;

function vectorAt(vectors: usize, rank: i32, index: i32): usize {
  return vectors + (((index as usize) * (rank as usize)) << 4);
}

function entryAt(system: usize, row: i32, column: i32): usize {
  return system + (((row * (row + 1) + 2 * column) as usize) << 3);
}

function storeSum(address: usize, sum: v128, isFirst: bool): void {
  v128.store(address, isFirst ? sum : f64x2.add(sum, v128.load(address)));
}

/** The block of three rows and three columns from (r, c) of tileᵀ · tile. Its nine sums stay in registers. */
function sumBlock(
  isDiagonal: bool,
  tile: usize,
  end: usize,
  stride: usize,
  r: i32,
  c: i32,
  system: usize,
  isFirst: bool,
): void {
  const zero = f64x2.splat(0);
  // prettier-ignore
  let s00 = zero, s01 = zero, s02 = zero, s10 = zero, s11 = zero, s12 = zero, s20 = zero, s21 = zero, s22 = zero;
  const gap = ((r - c) as usize) << 4;
  for (let row = tile + ((c as usize) << 4); row < end; row += stride) {
    const c0 = v128.load(row);
    const c1 = v128.load(row, 16);
    const c2 = v128.load(row, 32);
    let factor = isDiagonal ? c0 : v128.load(row + gap);
    s00 = addProduct(s00, factor, c0);
    if (!isDiagonal) {
      s01 = addProduct(s01, factor, c1);
      s02 = addProduct(s02, factor, c2);
    }
    factor = isDiagonal ? c1 : v128.load(row + gap, 16);
    s10 = addProduct(s10, factor, c0);
    s11 = addProduct(s11, factor, c1);
    if (!isDiagonal) s12 = addProduct(s12, factor, c2);
    factor = isDiagonal ? c2 : v128.load(row + gap, 32);
    s20 = addProduct(s20, factor, c0);
    s21 = addProduct(s21, factor, c1);
    s22 = addProduct(s22, factor, c2);
  }
  const top = entryAt(system, r, c);
  const middle = entryAt(system, r + 1, c);
  const bottom = entryAt(system, r + 2, c);
  storeSum(top, s00, isFirst);
  if (!isDiagonal) {
    storeSum(top + 16, s01, isFirst);
    storeSum(top + 32, s02, isFirst);
    storeSum(middle + 32, s12, isFirst);
  }
  storeSum(middle, s10, isFirst);
  storeSum(middle + 16, s11, isFirst);
  storeSum(bottom, s20, isFirst);
  storeSum(bottom + 16, s21, isFirst);
  storeSum(bottom + 32, s22, isFirst);
}

export function gram(
  rank: i32,
  count: i32,
  codes: usize,
  vectors: usize,
  weights: usize,
  responses: usize,
  tile: usize,
  system: usize,
): void {
  const width = 3 * ((rank + 4) / 3);
  const stride = (width as usize) << 4;
  const bytes = (rank as usize) << 4;
  for (let first = 0; first < count; first += TILE_ROWS) {
    let end = tile;
    for (let row = first, last = min(count, first + TILE_ROWS); row < last; row++, end += stride) {
      const vector = vectorAt(vectors, rank, integerAt(codes, row));
      const root = weights ? f64x2.sqrt(at(weights, row)) : one();
      v128.store(end, root);
      let k = bytes & 16;
      v128.store(end, f64x2.mul(root, v128.load(vector)), 16);
      for (; k < bytes; k += 32) {
        v128.store(end + k, f64x2.mul(root, v128.load(vector + k)), 16);
        v128.store(end + k, f64x2.mul(root, v128.load(vector + k, 16)), 32);
      }
      v128.store(end + bytes, responses ? f64x2.mul(root, at(responses, row)) : f64x2.splat(0), 16);
    }
    for (let r = 0; r < width; r += 3) {
      for (let c = 0; c < r; c += 3) inline.always(sumBlock(false, tile, end, stride, r, c, system, first == 0));
      inline.always(sumBlock(true, tile, end, stride, r, r, system, first == 0));
    }
  }
}

export function dots(
  rank: i32,
  count: i32,
  leftCodes: usize,
  left: usize,
  rightCodes: usize,
  right: usize,
  constant: usize,
  base: usize,
  target: usize,
): void {
  const bytes = (rank as usize) << 4;
  for (let row = 0; row < count; row++) {
    const u = leftCodes ? vectorAt(left, rank, integerAt(leftCodes, row)) : left;
    const v = vectorAt(right, rank, integerAt(rightCodes, row));
    let even = v128.load(constant);
    let odd = base ? at(base, row) : f64x2.splat(0);
    let k = bytes & 16;
    if (k) even = addProduct(even, v128.load(u), v128.load(v));
    for (; k < bytes; k += 32) {
      odd = addProduct(odd, v128.load(u + k), v128.load(v + k));
      even = addProduct(even, v128.load(u + k, 16), v128.load(v + k, 16));
    }
    put(target, row, f64x2.add(even, odd));
  }
}

export function sumSlopes(
  rank: i32,
  count: i32,
  codes: usize,
  vectors: usize,
  weights: usize,
  events: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  gradient: usize,
  out: usize,
): void {
  let total = f64x2.splat(0);
  let slopeTotal = total;
  for (let k = 1; k <= rank; k++) put(gradient, k, total);
  for (let row = 0; row < count; row++) {
    const weight = weights ? datum(weights, row) : one();
    const event = events ? datum(events, row) : f64x2.splat(0);
    const slope = addProduct(event, weight, at(slopes, row));
    total = f64x2.add(total, addProduct(f64x2.mul(event, at(predictor, row)), weight, at(logDensities, row)));
    slopeTotal = f64x2.add(slopeTotal, slope);
    const vector = vectorAt(vectors, rank, integerAt(codes, row));
    for (let k = 0; k < rank; k++) put(gradient, k + 1, addProduct(at(gradient, k + 1), slope, at(vector, k)));
  }
  put(gradient, 0, slopeTotal);
  put(out, 0, total);
}

export function affine(rank: i32, outputs: i32, count: i32, matrix: usize, source: usize, target: usize): void {
  for (let i = 0; i < count; i++) {
    const vector = vectorAt(source, rank, i);
    for (let r = 0; r < outputs; r++) {
      const row = vectorAt(matrix, rank + 1, r);
      let total = at(row, 0);
      for (let k = 0; k < rank; k++) total = addProduct(total, at(row, k + 1), at(vector, k));
      put(vectorAt(target, outputs, i), r, total);
    }
  }
}

export function addScaledSystem(size: i32, scales: usize, system: usize, total: usize): void {
  for (let r = 0, entry = 0; r <= size; r++) {
    const factor = r < size ? at(scales, r) : one();
    for (let c = 0; c <= r && c < size; c++, entry++)
      put(total, entry, addProduct(at(total, entry), f64x2.mul(factor, at(scales, c)), at(system, entry)));
  }
}
