// Exact draws of one side's levels given the other's, for a Gaussian response. src/kernels/latent.ts states them.
// Levels go in groups that fill a register: a and b in single precision, and a alone in double.
import { one } from '../elementary';
import { at, integerAt, put } from '../lanes';
import { sumTile, TILE_ROWS, widthOf } from './gram';
import { firstOf, forBoth, isSingle, join, lessProduct, plusProduct, rowAt, secondOf, vectorAt } from '../precision';
import { drawFromRows, drawFromSystem } from './solve';

/** Sums over levels pass into double precision after this many groups. */
const GROUPS_PER_FLUSH = 16;

/** Of a row of the table, in units of 16 bytes. It holds whole blocks of three. */
function tableLength<T>(rank: i32): i32 {
  return isSingle<T>() ? 3 * ((widthOf(rank) + 5) / 6) : widthOf(rank);
}

function putEntry<T>(row: usize, index: i32, value: v128): void {
  if (isSingle<T>()) v128.store64_lane(row + ((index as usize) << 3), f32x4.demote_f64x2_zero(value), 0);
  else put(row, index, value);
}

function tabulateIn<T>(
  rank: i32,
  first: i32,
  end: i32,
  factors: usize,
  vectors: usize,
  offsets: usize,
  table: usize,
): void {
  for (let level = first; level < end; level++) {
    const row = vectorAt(table, tableLength<T>(rank), level);
    const vector = vectorAt(vectors, rank, level);
    putEntry<T>(row, 0, at(factors, 0));
    for (let k = 1; k <= rank; k++) putEntry<T>(row, k, f64x2.mul(at(factors, k), at(vector, k - 1)));
    putEntry<T>(row, rank + 1, f64x2.mul(at(factors, rank + 1), at(offsets, level)));
  }
}

export function tabulate(
  inSingle: bool,
  rank: i32,
  first: i32,
  end: i32,
  factors: usize,
  vectors: usize,
  offsets: usize,
  table: usize,
): void {
  if (inSingle) tabulateIn<f32>(rank, first, end, factors, vectors, offsets, table);
  else tabulateIn<f64>(rank, first, end, factors, vectors, offsets, table);
}

/** Copies three units of two rows of the table into a row of the tile. */
function interleave<T>(ofA: usize, ofB: usize, target: usize): void {
  const a0 = v128.load(ofA);
  const a1 = v128.load(ofA, 16);
  const a2 = v128.load(ofA, 32);
  if (!isSingle<T>()) {
    v128.store(target, a0);
    v128.store(target, a1, 16);
    v128.store(target, a2, 32);
    return;
  }
  const b0 = v128.load(ofB);
  const b1 = v128.load(ofB, 16);
  const b2 = v128.load(ofB, 32);
  v128.store(target, i64x2.shuffle(a0, b0, 0, 2));
  v128.store(target, i64x2.shuffle(a0, b0, 1, 3), 16);
  v128.store(target, i64x2.shuffle(a1, b1, 0, 2), 32);
  v128.store(target, i64x2.shuffle(a1, b1, 1, 3), 48);
  v128.store(target, i64x2.shuffle(a2, b2, 0, 2), 64);
  v128.store(target, i64x2.shuffle(a2, b2, 1, 3), 80);
}

/** Writes `count` rows of both levels into the tile, and may spill into the next. A level repeats its last row. */
function gatherRows<T>(
  rank: i32,
  count: i32,
  rowA: i32,
  lastA: i32,
  rowB: i32,
  lastB: i32,
  codes: usize,
  responses: usize,
  offsetA: v128,
  offsetB: v128,
  table: usize,
  rootPrecision: v128,
  tile: usize,
): void {
  const length = (tableLength<T>(rank) as usize) << 4;
  const stride = (widthOf(rank) as usize) << 4;
  const last = ((rank + 1) as usize) << 4;
  for (const end = tile + (count as usize) * stride; tile < end; tile += stride, rowA++, rowB++) {
    const a = min(rowA, lastA);
    const b = min(rowB, lastB);
    const ofA = table + (integerAt(codes, a) as usize) * length;
    const ofB = table + (integerAt(codes, b) as usize) * length;
    inline.always(interleave<T>(ofA, ofB, tile));
    if (length > 48) inline.always(interleave<T>(ofA + 48, ofB + 48, tile + (isSingle<T>() ? 96 : 48)));
    for (let k: usize = 96; k < length; k += 48)
      inline.always(interleave<T>(ofA + k, ofB + k, tile + (isSingle<T>() ? 2 * k : k)));
    const response = join<T>(f64x2.sub(at(responses, a), offsetA), f64x2.sub(at(responses, b), offsetB));
    v128.store(tile + last, v128.sub<T>(v128.mul<T>(rootPrecision, response), v128.load(tile + last)));
  }
}

/** Multiplies the same rows by the roots of their weights, which are 0 past a level's last row. */
function weighRows<T>(
  rank: i32,
  count: i32,
  rowA: i32,
  lastA: i32,
  rowB: i32,
  lastB: i32,
  weights: usize,
  tile: usize,
): void {
  const zero = f64x2.splat(0);
  for (let i = weights ? 0 : max(0, min(lastA - rowA, lastB - rowB) + 1); i < count; i++) {
    const weightA = rowA + i > lastA ? zero : weights ? at(weights, rowA + i) : one();
    const weightB = rowB + i > lastB ? zero : weights ? at(weights, rowB + i) : one();
    const root = v128.sqrt<T>(join<T>(weightA, weightB));
    for (let k = 0, row = vectorAt(tile, widthOf(rank), i); k <= rank + 1; k++)
      put(row, k, v128.mul<T>(root, at(row, k)));
  }
}

/** A row (f, r) becomes (f₀, x ∘ (f − f₀ s) but for the first, r − f₀ x₀). */
function scaleRows<T>(size: i32, width: i32, rows: usize, end: usize, lean: usize, point: usize): void {
  for (let row = rows; row < end; row += (width as usize) << 4) {
    const unit = at(row, 0);
    for (let k = 1; k < size; k++)
      put(row, k, v128.mul<T>(lessProduct<T>(at(row, k), unit, at(lean, k)), at(point, k)));
    put(row, size, lessProduct<T>(at(row, size), unit, at(point, 0)));
  }
}

/** The same for the rows behind a system, which it adds to `sums` but for their first column. It spoils its inputs. */
function addScaled<T>(size: i32, system: usize, lean: usize, point: usize, sums: usize): void {
  put(lean, size, at(point, 0));
  put(point, size, v128.splat<T>(1));
  for (let r = 1; r <= size; r++) {
    const row = rowAt(system, r);
    const rowSums = rowAt(sums, r);
    const factor = at(point, r);
    const shift = at(lean, r);
    const first = at(row, 0);
    // The new first column is kept after the slopes.
    put(lean, size + r, lessProduct<T>(first, shift, at(system, 0)));
    for (let c = 1; c <= r; c++) {
      const entry = lessProduct<T>(lessProduct<T>(at(row, c), first, at(lean, c)), shift, at(lean, size + c));
      put(rowSums, c, plusProduct<T>(at(rowSums, c), v128.mul<T>(factor, at(point, c)), entry));
    }
  }
}

/** total += sums without their first row and column, and sums = 0. */
function flush<T>(size: i32, sums: usize, total: usize): void {
  for (let r = 1, entry = 0; r <= size; r++) {
    const row = rowAt(sums, r);
    for (let c = 1; c <= r; c++, entry++) {
      const sum = at(row, c);
      put(total, entry, f64x2.add(at(total, entry), isSingle<T>() ? f64x2.add(firstOf<T>(sum), secondOf(sum)) : sum));
      put(row, c, f64x2.splat(0));
    }
  }
}

function settle<T>(value: v128, ofA: usize, ofB: usize, hasB: bool): void {
  v128.store(ofA, firstOf<T>(value));
  if (isSingle<T>() && hasB) v128.store(ofB, secondOf(value));
}

function drawLevelsIn<T>(
  isSparse: bool,
  rank: i32,
  first: i32,
  end: i32,
  order: usize,
  starts: usize,
  codes: usize,
  weights: usize,
  responses: usize,
  offsets: usize,
  table: usize,
  rootPrecision: usize,
  priorMean: usize,
  leans: usize,
  overshoot: f64,
  noise: usize,
  intercepts: usize,
  vectors: usize,
  room: usize,
  total: usize,
): void {
  const size = rank + 1;
  const width = widthOf(rank);
  const system = vectorAt(room, width, TILE_ROWS + 1);
  const factor = rowAt(system, width);
  const sums = rowAt(factor, width);
  const mean = rowAt(sums, width);
  const point = vectorAt(mean, width, 1);
  const old = vectorAt(point, width, 1);
  const lean = vectorAt(old, width, 1);
  const from = intercepts ? 0 : 1;
  const root = forBoth<T>(at(rootPrecision, 0));
  const reflection = v128.splat<T>(overshoot as T);
  const spread = v128.splat<T>(sqrt(1 - overshoot * overshoot) as T);
  memory.fill(sums, 0, point - sums);
  for (let k = 0; k < rank; k++) {
    put(mean, k + 1, forBoth<T>(at(priorMean, k)));
    put(lean, k + 1, forBoth<T>(at(leans, k)));
  }

  // The rows of sparse levels wait in the tile until it is full, and are then summed together.
  let waiting = room;
  for (let place = first, groups = 1; place < end; place += isSingle<T>() ? 2 : 1, groups++) {
    const hasB = isSingle<T>() && place + 1 < end;
    const a = integerAt(order, place);
    const b = hasB ? integerAt(order, place + 1) : a;
    const firstA = integerAt(starts, a);
    const lastA = integerAt(starts, a + 1) - 1;
    const lastB = integerAt(starts, b + 1) - 1;
    // The odd level out has a twin with no rows left.
    const firstB = isSingle<T>() && !hasB ? lastB + 1 : integerAt(starts, b);
    const count = max(lastA - firstA, lastB - firstB) + 1;
    const ofA = vectorAt(vectors, rank, a) - 16;
    const ofB = vectorAt(vectors, rank, b) - 16;
    for (let k = 0, noiseA = vectorAt(noise, size, a), noiseB = vectorAt(noise, size, b); k < size; k++) {
      put(point, k, join<T>(at(noiseA, k), at(noiseB, k)));
      put(old, k, v128.sub<T>(join<T>(at(ofA, k), at(ofB, k)), at(mean, k)));
    }
    if (intercepts) put(old, 0, join<T>(at(intercepts, a), at(intercepts, b)));
    if (vectorAt(waiting, width, count) > vectorAt(room, width, TILE_ROWS) && isSparse) {
      sumTile<T>(width, room, waiting, sums, false);
      waiting = room;
    }

    let filled = waiting;
    for (let row = 0; row < count; row += TILE_ROWS) {
      const rows = min(count - row, TILE_ROWS);
      // prettier-ignore
      gatherRows<T>(rank, rows, firstA + row, lastA, firstB + row, lastB, codes, responses, at(offsets, a), at(offsets, b),
        table, root, waiting);
      weighRows<T>(rank, rows, firstA + row, lastA, firstB + row, lastB, weights, waiting);
      filled = vectorAt(waiting, width, rows);
      if (!isSparse) sumTile<T>(width, room, filled, system, row == 0);
    }
    if (isSparse) drawFromRows<T>(size, from, count, width, waiting, factor, system, reflection, spread, old, point);
    else drawFromSystem<T>(size, from, system, factor, reflection, spread, old, point);

    let intercept = at(point, 0);
    if (intercepts) settle<T>(intercept, vectorAt(intercepts, 1, a), vectorAt(intercepts, 1, b), hasB);
    for (let k = 1; k < size; k++) {
      inline.always(settle<T>(v128.add<T>(at(point, k), at(mean, k)), vectorAt(ofA, 1, k), vectorAt(ofB, 1, k), hasB));
      intercept = plusProduct<T>(intercept, at(point, k), at(lean, k));
    }
    put(point, 0, intercept);

    if (isSparse) {
      scaleRows<T>(size, width, waiting, filled, lean, point);
      waiting = filled;
    } else {
      addScaled<T>(size, system, lean, point, sums);
    }
    if (groups % GROUPS_PER_FLUSH == 0) flush<T>(size, sums, total);
  }
  if (isSparse) sumTile<T>(width, room, waiting, sums, false);
  flush<T>(size, sums, total);
}

// prettier-ignore
export function drawLevels(
  inSingle: bool, isSparse: bool, rank: i32, first: i32, end: i32,
  order: usize, starts: usize, codes: usize, weights: usize, responses: usize, offsets: usize, table: usize,
  rootPrecision: usize, mean: usize, leans: usize, overshoot: f64, noise: usize,
  intercepts: usize, vectors: usize, room: usize, total: usize,
): void {
  if (inSingle) {
    drawLevelsIn<f32>(isSparse, rank, first, end, order, starts, codes, weights, responses, offsets, table,
      rootPrecision, mean, leans, overshoot, noise, intercepts, vectors, room, total);
  } else {
    drawLevelsIn<f64>(isSparse, rank, first, end, order, starts, codes, weights, responses, offsets, table,
      rootPrecision, mean, leans, overshoot, noise, intercepts, vectors, room, total);
  }
}
