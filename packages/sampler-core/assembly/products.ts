// Passes over the rows on the scale of exp(η), where a row's terms multiply. A level holds a multiple of four rows.
import { exponential, logarithm, one } from './elementary';
import { addProduct, at, datum, integerAt, put } from './lanes';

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

/** The element that the code `place` bytes after `codes` stands for. A constant place of up to 12 costs nothing. */
// prettier-ignore
export function lookUp(source: usize, codes: usize, place: usize): v128 {
  const code = place == 0 ? load<u32>(codes) : place == 4 ? load<u32>(codes, 4) : place == 8 ? load<u32>(codes, 8) : load<u32>(codes, 12);
  return v128.load(source + (code << 4));
}

export function subtractFrom(target: usize, code: i32, value: v128): void {
  put(target, code, f64x2.sub(at(target, code), value));
}

/** Up to three lookups in one pass. Those that are not wanted come last, with codes of 0. */
// prettier-ignore
export function multiplyRows(
  length: i32, codes0: usize, source0: usize, codes1: usize, source1: usize, codes2: usize, source2: usize,
  base: usize, target: usize,
): void {
  for (let row: usize = 0, end = (length as usize) << 2; row < end; row += 4) {
    let value = inline.always(lookUp(source0, codes0 + row, 0));
    if (codes1) value = f64x2.mul(value, inline.always(lookUp(source1, codes1 + row, 0)));
    if (codes2) value = f64x2.mul(value, inline.always(lookUp(source2, codes2 + row, 0)));
    v128.store(target + (row << 2), base ? f64x2.mul(value, v128.load(base + (row << 2))) : value);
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
  let row = integerAt(starts, 0);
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

/** With μ = exp(a) · exposure, a level's counts have the log likelihood events · a − μ. */
// prettier-ignore
export function poissonProducts(
  levels: i32, multipliers: usize, exposure: usize, effects: usize, events: usize,
  logLikelihood: usize, gradient: usize, curvature: usize,
): void {
  for (let level = 0; level < levels; level++) {
    const mean = f64x2.mul(at(multipliers, level), at(exposure, level));
    put(logLikelihood, level, f64x2.sub(f64x2.mul(at(events, level), at(effects, level)), mean));
    put(gradient, level, f64x2.sub(at(events, level), mean));
    if (curvature) put(curvature, level, mean);
  }
}

// prettier-ignore
export function weightedLogisticProducts(
  levels: i32, starts: usize, codes: usize, source: usize, patterns: usize, patternValues: usize, multipliers: usize,
  effects: usize, events: usize, logLikelihood: usize, gradient: usize, curvature: usize, patternSlopes: usize,
  _shift: usize, _extent: f64, weights: usize, counts: usize, shape: usize,
): void {
  let row = integerAt(starts, 0);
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
    put(logLikelihood, level, addProduct(total, at(events, level), at(effects, level)));
    put(gradient, level, f64x2.add(slope, at(events, level)));
    if (curvature) put(curvature, level, bend);
  }
}
