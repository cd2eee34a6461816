// The pass over yes-or-no rows in single precision. A row has the odds u = w o, with w for its level, and t = 1 + u.
// A register holds two rows of one level, and once the rows are read, two levels.
import { addProduct, at, integerAt, put } from '../lanes';
import { plusProduct, secondOf } from '../precision';
import { subtractFrom } from '../products';
import { logOfRest, mantissaBits, nearestExponent, ones, upperHalf } from './elementary';

const LOG_TWO = 0.6931471805599453;

/** Leaves, for each half of a level's rows: Π t as a product and its exponents, and Σ u/t. */
// prettier-ignore
function multiplyTerms(
  levels: i32, starts: usize, others: usize, multipliers: usize, products: usize, exponents: usize, chances: usize,
): void {
  const one = ones();
  const two = f32x4.add(one, one);
  const four = f32x4.add(two, two);
  const bits = mantissaBits();
  const bias = i32x4.shr_u(one, 23);
  let row = others + ((integerAt(starts, 0) as usize) << 3);
  for (let place: usize = 0, last = (levels as usize) << 2; place < last; place += 4) {
    const end = others + (load<u32>(starts + place, 4) << 3);
    const w = v128.load64_splat(multipliers + (place << 1));
    let product = one;
    let exponent = i32x4.splat(0);
    let chance = exponent;
    if ((end - row) & 32) {
      const t0 = plusProduct<f32>(one, w, v128.load(row)), t1 = plusProduct<f32>(one, w, v128.load(row, 16));
      const both = f32x4.mul(t0, t1);
      chance = f32x4.sub(two, f32x4.div(f32x4.add(t0, t1), both));
      exponent = i32x4.sub(i32x4.shr_u(both, 23), bias);
      product = v128.or(v128.and(both, bits), one);
      row += 32;
    }
    for (; row < end; row += 64) {
      const t0 = plusProduct<f32>(one, w, v128.load(row)), t1 = plusProduct<f32>(one, w, v128.load(row, 16));
      const t2 = plusProduct<f32>(one, w, v128.load(row, 32)), t3 = plusProduct<f32>(one, w, v128.load(row, 48));
      const front = f32x4.mul(t0, t1);
      const back = f32x4.mul(t2, t3);
      const all = f32x4.mul(front, back);
      const numerator = plusProduct<f32>(f32x4.mul(f32x4.add(t0, t1), back), f32x4.add(t2, t3), front);
      chance = f32x4.add(chance, f32x4.sub(four, f32x4.div(numerator, all)));
      product = f32x4.mul(product, all);
      exponent = i32x4.add(exponent, i32x4.sub(i32x4.shr_u(product, 23), bias));
      product = v128.or(v128.and(product, bits), one);
    }
    v128.store(products + (place << 2), product);
    v128.store(exponents + (place << 2), exponent);
    v128.store(chances + (place << 2), chance);
  }
}

function sumOfHalves(values: v128): v128 {
  return f64x2.promote_low_f32x4(f32x4.add(values, upperHalf(values)));
}

/** The same from the chance of each single row, which also gives the curvature or the slopes by pattern. */
// prettier-ignore
function multiplyChances(
  levels: i32, starts: usize, others: usize, multipliers: usize, products: usize, exponents: usize, chances: usize,
  curvature: usize, patterns: usize, patternSlopes: usize,
): void {
  const one = ones();
  const bits = mantissaBits();
  const bias = i32x4.shr_u(one, 23);
  let row = others + ((integerAt(starts, 0) as usize) << 3);
  let pattern = patterns + ((integerAt(starts, 0) as usize) << 2);
  for (let level = 0; level < levels; level++) {
    const end = others + ((integerAt(starts, level + 1) as usize) << 3);
    const w = v128.load64_splat(multipliers + ((level as usize) << 3));
    let product = one;
    let exponent = i32x4.splat(0);
    let chance = exponent;
    let bend = exponent;
    for (; row < end; row += 32, pattern += 16) {
      const u0 = f32x4.mul(w, v128.load(row)), u1 = f32x4.mul(w, v128.load(row, 16));
      const t0 = f32x4.add(one, u0), t1 = f32x4.add(one, u1);
      const p0 = f32x4.div(u0, t0), p1 = f32x4.div(u1, t1);
      chance = f32x4.add(chance, f32x4.add(p0, p1));
      product = f32x4.mul(product, f32x4.mul(t0, t1));
      exponent = i32x4.add(exponent, i32x4.sub(i32x4.shr_u(product, 23), bias));
      product = v128.or(v128.and(product, bits), one);
      if (curvature) bend = f32x4.add(bend, f32x4.add(f32x4.div(p0, t0), f32x4.div(p1, t1)));
      if (patternSlopes) {
        subtractFrom(patternSlopes, load<i32>(pattern), f64x2.promote_low_f32x4(p0));
        subtractFrom(patternSlopes, load<i32>(pattern, 4), secondOf(p0));
        subtractFrom(patternSlopes, load<i32>(pattern, 8), f64x2.promote_low_f32x4(p1));
        subtractFrom(patternSlopes, load<i32>(pattern, 12), secondOf(p1));
      }
    }
    put(products, level, product);
    put(exponents, level, exponent);
    put(chances, level, chance);
    if (curvature) put(curvature, level, sumOfHalves(bend));
  }
}

function lowerHalves(vector: usize, first: i32, second: i32): v128 {
  return f64x2.shuffle(at(vector, first), at(vector, second), 0, 2);
}

function upperHalves(vector: usize, first: i32, second: i32): v128 {
  return f64x2.shuffle(at(vector, first), at(vector, second), 1, 3);
}

/** Turns the lower halves of log Π t = exponent · log 2 + rest, and of Σ u/t, into a level's sums. */
// prettier-ignore
function finishLevel(
  level: i32, exponent: v128, rest: v128, chance: v128, logTwo: v128, effects: usize, events: usize, logLikelihood: usize, gradient: usize,
): void {
  const softplus = addProduct(f64x2.promote_low_f32x4(rest), f64x2.convert_low_i32x4_s(exponent), logTwo);
  const count = at(events, level);
  put(logLikelihood, level, f64x2.sub(f64x2.mul(count, at(effects, level)), softplus));
  put(gradient, level, f64x2.sub(count, f64x2.promote_low_f32x4(chance)));
}

// prettier-ignore
export function logisticSingles(
  levels: i32, starts: usize, others: usize, multipliers: usize, effects: usize, events: usize, logLikelihood: usize,
  gradient: usize, curvature: usize, patterns: usize, patternSlopes: usize, room: usize,
): void {
  if (curvature | patternSlopes)
    multiplyChances(levels, starts, others, multipliers, logLikelihood, room, gradient, curvature, patterns, patternSlopes);
  else multiplyTerms(levels, starts, others, multipliers, logLikelihood, room, gradient);

  const logTwo = f64x2.splat(LOG_TWO);
  for (let first = 0; first < levels; first += 2) {
    const second = min(first + 1, levels - 1);
    const product = f32x4.mul(inline.always(lowerHalves(logLikelihood, first, second)), inline.always(upperHalves(logLikelihood, first, second)));
    const chance = f32x4.add(inline.always(lowerHalves(gradient, first, second)), inline.always(upperHalves(gradient, first, second)));
    const nearest = nearestExponent(product);
    const exponent = i32x4.add(nearest, i32x4.add(inline.always(lowerHalves(room, first, second)), inline.always(upperHalves(room, first, second))));
    const rest = inline.always(logOfRest(product, nearest));
    inline.always(finishLevel(first, exponent, rest, chance, logTwo, effects, events, logLikelihood, gradient));
    inline.always(finishLevel(second, upperHalf(exponent), upperHalf(rest), upperHalf(chance), logTwo, effects, events, logLikelihood, gradient));
  }
}
