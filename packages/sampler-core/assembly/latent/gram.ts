// Gram matrices. Rows are gathered into a tile, whose products are summed in blocks that fit the registers.
import { one } from '../elementary';
import { at, integerAt } from '../lanes';
import { plusProduct, rowAt, vectorAt } from '../precision';

export const TILE_ROWS = 64;

/** Of a tile whose rows are (1, vector, response), in whole blocks. */
export function widthOf(rank: i32): i32 {
  return 3 * ((rank + 4) / 3);
}

function storeSum<T>(address: usize, sum: v128, isFirst: bool): void {
  v128.store(address, isFirst ? sum : v128.add<T>(sum, v128.load(address)));
}

/** The block of three rows and three columns from (r, c) of tileᵀ · tile. Its nine sums stay in registers. */
function sumBlock<T>(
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
    s00 = plusProduct<T>(s00, factor, c0);
    if (!isDiagonal) {
      s01 = plusProduct<T>(s01, factor, c1);
      s02 = plusProduct<T>(s02, factor, c2);
    }
    factor = isDiagonal ? c1 : v128.load(row + gap, 16);
    s10 = plusProduct<T>(s10, factor, c0);
    s11 = plusProduct<T>(s11, factor, c1);
    if (!isDiagonal) s12 = plusProduct<T>(s12, factor, c2);
    factor = isDiagonal ? c2 : v128.load(row + gap, 32);
    s20 = plusProduct<T>(s20, factor, c0);
    s21 = plusProduct<T>(s21, factor, c1);
    s22 = plusProduct<T>(s22, factor, c2);
  }
  const top = rowAt(system, r) + ((c as usize) << 4);
  const middle = rowAt(system, r + 1) + ((c as usize) << 4);
  const bottom = rowAt(system, r + 2) + ((c as usize) << 4);
  storeSum<T>(top, s00, isFirst);
  if (!isDiagonal) {
    storeSum<T>(top + 16, s01, isFirst);
    storeSum<T>(top + 32, s02, isFirst);
    storeSum<T>(middle + 32, s12, isFirst);
  }
  storeSum<T>(middle, s10, isFirst);
  storeSum<T>(middle + 16, s11, isFirst);
  storeSum<T>(bottom, s20, isFirst);
  storeSum<T>(bottom + 16, s21, isFirst);
  storeSum<T>(bottom + 32, s22, isFirst);
}

/** Adds tileᵀ · tile to the packed system, or with `isFirst` replaces it. */
export function sumTile<T>(width: i32, tile: usize, end: usize, system: usize, isFirst: bool): void {
  const stride = (width as usize) << 4;
  for (let r = 0; r < width; r += 3) {
    for (let c = 0; c < r; c += 3) inline.always(sumBlock<T>(false, tile, end, stride, r, c, system, isFirst));
    inline.always(sumBlock<T>(true, tile, end, stride, r, r, system, isFirst));
  }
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
  const width = widthOf(rank);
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
    sumTile<f64>(width, tile, end, system, first == 0);
  }
}
