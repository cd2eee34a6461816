// Products of the levels' vectors. src/kernels/latent.ts states what each computes.
import { one } from '../elementary';
import { addProduct, at, datum, integerAt, put } from '../lanes';
import { dotOf, vectorAt } from '../precision';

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
  for (let row = 0; row < count; row++) {
    const u = leftCodes ? vectorAt(left, rank, integerAt(leftCodes, row)) : left;
    const product = inline.always(dotOf<f64>(rank, u, vectorAt(right, rank, integerAt(rightCodes, row))));
    put(target, row, f64x2.add(product, base ? f64x2.add(at(constant, 0), at(base, row)) : at(constant, 0)));
  }
}

export function sumResiduals(
  rank: i32,
  first: i32,
  end: i32,
  starts: usize,
  codes: usize,
  weights: usize,
  responses: usize,
  vectors: usize,
  partners: usize,
  constant: usize,
  byRow: usize,
  byLevel: usize,
  byPartner: usize,
  squares: usize,
): void {
  let allSquares = at(squares, 0);
  for (let level = first; level < end; level++) {
    const own = vectorAt(vectors, rank, level);
    let total = f64x2.splat(0);
    for (let row = integerAt(starts, level), last = integerAt(starts, level + 1); row < last; row++) {
      const partner = integerAt(codes, row);
      const product = inline.always(dotOf<f64>(rank, own, vectorAt(partners, rank, partner)));
      const residual = f64x2.sub(f64x2.sub(at(responses, row), at(constant, 0)), product);
      const weighted = weights ? f64x2.mul(at(weights, row), residual) : residual;
      if (byRow) put(byRow, row, weighted);
      total = f64x2.add(total, weighted);
      put(byPartner, partner, f64x2.add(at(byPartner, partner), weighted));
      allSquares = addProduct(allSquares, weighted, residual);
    }
    put(byLevel, level, total);
  }
  put(squares, 0, allSquares);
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

function putBoth(vector: usize, r: i32, first: v128, s: i32, second: v128): void {
  put(vector, r, first);
  put(vector, s, second);
}

/** Two rows of the matrix and four vectors at a time share their loads. At the ends some are done twice. */
export function affine(rank: i32, count: i32, matrix: usize, source: usize, target: usize): void {
  const bytes = (rank as usize) << 4;
  for (let first = 0; first < count; first += 4) {
    const a = vectorAt(0, rank, first);
    const b = vectorAt(0, rank, min(first + 1, count - 1));
    const c = vectorAt(0, rank, min(first + 2, count - 1));
    const d = vectorAt(0, rank, min(first + 3, count - 1));
    for (let r = 0; r < rank; r += 2) {
      const s = min(r + 1, rank - 1);
      const upper = vectorAt(matrix, rank + 1, r);
      const lower = vectorAt(matrix, rank + 1, s);
      // prettier-ignore
      let ra = at(upper, 0), rb = ra, rc = ra, rd = ra, sa = at(lower, 0), sb = sa, sc = sa, sd = sa;
      for (let k: usize = 0; k < bytes; k += 16) {
        const ofUpper = v128.load(upper + k, 16);
        const ofLower = v128.load(lower + k, 16);
        let element = v128.load(source + a + k);
        ra = addProduct(ra, ofUpper, element);
        sa = addProduct(sa, ofLower, element);
        element = v128.load(source + b + k);
        rb = addProduct(rb, ofUpper, element);
        sb = addProduct(sb, ofLower, element);
        element = v128.load(source + c + k);
        rc = addProduct(rc, ofUpper, element);
        sc = addProduct(sc, ofLower, element);
        element = v128.load(source + d + k);
        rd = addProduct(rd, ofUpper, element);
        sd = addProduct(sd, ofLower, element);
      }
      putBoth(target + a, r, ra, s, sa);
      putBoth(target + b, r, rb, s, sb);
      putBoth(target + c, r, rc, s, sc);
      putBoth(target + d, r, rd, s, sd);
    }
  }
}

export function rescale(rank: i32, count: i32, factors: usize, origin: usize, source: usize, target: usize): void {
  for (let i = 0, element = 0; i < count; i++) {
    for (let k = 0; k < rank; k++, element++) {
      const value = origin ? f64x2.sub(at(source, element), at(origin, k)) : at(source, element);
      put(target, element, f64x2.mul(at(factors, k), value));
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
