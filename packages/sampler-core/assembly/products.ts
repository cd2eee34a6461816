// Passes over the rows on the scale of exp(η), where a row's terms multiply. A level holds a multiple of four rows.
import { constant, exponential, logarithm, one } from './elementary';
import { addProduct, at, integerAt, put } from './lanes';
import { datum } from './likelihoods/row';

const BITS = memory.data<u64>([0xfffffffffffff, 0x4338000000000000]);
const LOG_TWO = memory.data<f64>([0.6931471805599453]);

export function exponentiate(length: i32, source: usize, shift: usize, target: usize): f64 {
  const by = shift ? v128.load(shift) : f64x2.splat(0);
  let extent = f64x2.splat(0);
  for (let i = 0; i < length; i++) {
    const value = f64x2.add(at(source, i), by);
    extent = f64x2.pmax(extent, f64x2.abs(value));
    put(target, i, inline.always(exponential(value)));
  }
  return max(f64x2.extract_lane(extent, 0), f64x2.extract_lane(extent, 1));
}

/** The element that the code `place` bytes after `codes` stands for. */
function lookUp(source: usize, codes: usize, place: usize): v128 {
  return v128.load(source + (load<u32>(codes + place) << 4));
}

function subtractFrom(target: usize, code: i32, value: v128): void {
  put(target, code, f64x2.sub(at(target, code), value));
}

export function multiplyRows(length: i32, codes: usize, source: usize, isFirst: bool, target: usize): void {
  for (let i = 0; i < length; i++) {
    const value = at(source, integerAt(codes, i));
    put(target, i, isFirst ? value : f64x2.mul(value, at(target, i)));
  }
}

/** o: all of a row but its own level. */
function othersAt(row: i32, codes: usize, source: usize, patterns: usize, patternValues: usize): v128 {
  const first = at(source, codes ? integerAt(codes, row) : row);
  return patterns ? f64x2.mul(first, at(patternValues, integerAt(patterns, row))) : first;
}

export function sumProducts(
  levels: i32,
  starts: usize,
  codes: usize,
  source: usize,
  patterns: usize,
  patternValues: usize,
  weights: usize,
  multipliers: usize,
  totals: usize,
  patternSlopes: usize,
): void {
  let row = 0;
  for (let level = 0; level < levels; level++) {
    const end = integerAt(starts, level + 1);
    let total = f64x2.splat(0);
    if (codes && !(patterns | weights)) {
      for (; row < end; row += 4) {
        const here = codes + ((row as usize) << 2);
        const front = f64x2.add(lookUp(source, here, 0), lookUp(source, here, 4));
        total = f64x2.add(total, f64x2.add(front, f64x2.add(lookUp(source, here, 8), lookUp(source, here, 12))));
      }
    }
    for (; row < end; row++) {
      let value = inline.always(othersAt(row, codes, source, patterns, patternValues));
      if (weights) value = f64x2.mul(value, datum(weights, row));
      total = f64x2.add(total, value);
      if (patternSlopes)
        subtractFrom(patternSlopes, integerAt(patterns, row), f64x2.mul(value, at(multipliers, level)));
    }
    put(totals, level, total);
  }
}

/** e log 2 + log m, for a whole number e in each lane's 64 bits. */
function logOfParts(exponent: v128, mantissa: v128): v128 {
  // Adding to the bits of 1.5 · 2^52 converts a small integer to a double.
  const whole = f64x2.sub(i64x2.add(exponent, constant(BITS, 1)), constant(BITS, 1));
  return addProduct(inline.always(logarithm(mantissa)), whole, constant(LOG_TWO, 0));
}

/** Without `isFull` it gives no curvatures and no slopes by pattern, and so needs no chance for a single row. */
function multiplyOdds(
  isFull: bool,
  levels: i32,
  starts: usize,
  codes: usize,
  source: usize,
  patterns: usize,
  patternValues: usize,
  multipliers: usize,
  logLikelihood: usize,
  gradient: usize,
  curvature: usize,
  patternSlopes: usize,
): void {
  const unit = one();
  let row: usize = 0;
  for (let level = 0; level < levels; level++) {
    const end = (integerAt(starts, level + 1) as usize) << 2;
    const multiplier = at(multipliers, level);
    let mantissa = unit;
    let exponent = f64x2.splat(0);
    let slope = exponent;
    let bend = exponent;
    for (; row < end; row += 16) {
      let u0: v128, u1: v128, u2: v128, u3: v128;
      if (codes) {
        u0 = lookUp(source, codes + row, 0);
        u1 = lookUp(source, codes + row, 4);
        u2 = lookUp(source, codes + row, 8);
        u3 = lookUp(source, codes + row, 12);
      } else {
        u0 = v128.load(source + (row << 2));
        u1 = v128.load(source + (row << 2), 16);
        u2 = v128.load(source + (row << 2), 32);
        u3 = v128.load(source + (row << 2), 48);
      }
      if (patterns) {
        u0 = f64x2.mul(u0, lookUp(patternValues, patterns + row, 0));
        u1 = f64x2.mul(u1, lookUp(patternValues, patterns + row, 4));
        u2 = f64x2.mul(u2, lookUp(patternValues, patterns + row, 8));
        u3 = f64x2.mul(u3, lookUp(patternValues, patterns + row, 12));
      }
      u0 = f64x2.mul(u0, multiplier);
      u1 = f64x2.mul(u1, multiplier);
      u2 = f64x2.mul(u2, multiplier);
      u3 = f64x2.mul(u3, multiplier);

      // Four rows share one division: with t = 1 + u, the chance u₀/t₀ is u₀ t₁ t₂ t₃ over the product of all.
      let all: v128;
      if (isFull) {
        const t0 = f64x2.add(unit, u0);
        const t1 = f64x2.add(unit, u1);
        const t2 = f64x2.add(unit, u2);
        const t3 = f64x2.add(unit, u3);
        const front = f64x2.mul(t0, t1);
        const back = f64x2.mul(t2, t3);
        all = f64x2.mul(front, back);
        const inverse = f64x2.div(unit, all);
        const overFront = f64x2.mul(inverse, back);
        const overBack = f64x2.mul(inverse, front);
        const q0 = f64x2.mul(overFront, t1);
        const q1 = f64x2.mul(overFront, t0);
        const q2 = f64x2.mul(overBack, t3);
        const q3 = f64x2.mul(overBack, t2);
        u0 = f64x2.mul(u0, q0);
        u1 = f64x2.mul(u1, q1);
        u2 = f64x2.mul(u2, q2);
        u3 = f64x2.mul(u3, q3);
        slope = f64x2.sub(slope, f64x2.add(f64x2.add(u0, u1), f64x2.add(u2, u3)));
        bend = f64x2.add(bend, f64x2.add(addProduct(f64x2.mul(u0, q0), u1, q1), addProduct(f64x2.mul(u2, q2), u3, q3)));
        if (patternSlopes) {
          subtractFrom(patternSlopes, load<i32>(patterns + row), u0);
          subtractFrom(patternSlopes, load<i32>(patterns + row, 4), u1);
          subtractFrom(patternSlopes, load<i32>(patterns + row, 8), u2);
          subtractFrom(patternSlopes, load<i32>(patterns + row, 12), u3);
        }
      } else {
        const frontBoth = f64x2.mul(u0, u1);
        const backBoth = f64x2.mul(u2, u3);
        const frontAny = f64x2.add(f64x2.add(u0, u1), frontBoth);
        const backAny = f64x2.add(f64x2.add(u2, u3), backBoth);
        const front = f64x2.add(frontAny, unit);
        const back = f64x2.add(backAny, unit);
        all = f64x2.mul(front, back);
        const chances = addProduct(
          f64x2.mul(f64x2.add(frontAny, frontBoth), back),
          f64x2.add(backAny, backBoth),
          front,
        );
        slope = f64x2.sub(slope, f64x2.div(chances, all));
      }
      // The running product hands its exponent over, so it cannot overflow however many rows there are.
      const product = f64x2.mul(mantissa, all);
      exponent = i64x2.add(exponent, i64x2.shr_u(i64x2.sub(product, unit), 52));
      mantissa = v128.or(v128.and(product, constant(BITS, 0)), unit);
    }
    put(multipliers, level, exponent);
    put(logLikelihood, level, mantissa);
    put(gradient, level, slope);
    if (isFull) put(curvature, level, bend);
  }
}

export function logisticProducts(
  levels: i32,
  starts: usize,
  codes: usize,
  source: usize,
  patterns: usize,
  patternValues: usize,
  multipliers: usize,
  logLikelihood: usize,
  gradient: usize,
  curvature: usize,
  patternSlopes: usize,
): void {
  // prettier-ignore
  if (curvature) inline.always(multiplyOdds(true, levels, starts, codes, source, patterns, patternValues, multipliers, logLikelihood, gradient, curvature, patternSlopes));
  else inline.always(multiplyOdds(false, levels, starts, codes, source, patterns, patternValues, multipliers, logLikelihood, gradient, 0, 0));
  for (let level = 0; level < levels; level++)
    put(logLikelihood, level, f64x2.neg(inline.always(logOfParts(at(multipliers, level), at(logLikelihood, level)))));
}

export function weightedLogisticProducts(
  levels: i32,
  starts: usize,
  codes: usize,
  source: usize,
  patterns: usize,
  patternValues: usize,
  multipliers: usize,
  logLikelihood: usize,
  gradient: usize,
  curvature: usize,
  patternSlopes: usize,
  weights: usize,
  counts: usize,
  shape: usize,
): void {
  let row = 0;
  for (let level = 0; level < levels; level++) {
    const end = integerAt(starts, level + 1);
    let total = f64x2.splat(0);
    let slope = total;
    let bend = total;
    for (; row < end; row++) {
      const odds = f64x2.mul(
        at(multipliers, level),
        inline.always(othersAt(row, codes, source, patterns, patternValues)),
      );
      let weight = weights ? datum(weights, row) : one();
      if (counts) weight = f64x2.mul(weight, f64x2.add(datum(counts, row), v128.load(shape)));
      const both = f64x2.add(one(), odds);
      const inverse = f64x2.div(one(), both);
      // The second term restores what the rounding of 1 + u lost, which a large weight would magnify.
      const softplus = addProduct(inline.always(logarithm(both)), f64x2.sub(odds, f64x2.sub(both, one())), inverse);
      const expected = f64x2.mul(weight, f64x2.mul(odds, inverse));
      total = f64x2.sub(total, f64x2.mul(weight, softplus));
      slope = f64x2.sub(slope, expected);
      bend = addProduct(bend, expected, inverse);
      if (patternSlopes) subtractFrom(patternSlopes, integerAt(patterns, row), expected);
    }
    put(logLikelihood, level, total);
    put(gradient, level, slope);
    if (curvature) put(curvature, level, bend);
  }
}

export function sumLogs(length: i32, source: usize, out: usize): void {
  let mantissa = one();
  let exponent = f64x2.splat(0);
  for (let i = 0; i < length; i++) {
    const product = f64x2.mul(mantissa, at(source, i));
    exponent = i64x2.add(exponent, i64x2.shr_u(product, 52));
    mantissa = v128.or(v128.and(product, constant(BITS, 0)), one());
  }
  v128.store(out, logOfParts(i64x2.sub(exponent, i64x2.splat(1023 * (length as i64))), mantissa));
}
