// The pass over yes-or-no rows. With v = exp(−a) for its level, a row has 1 + exp(η) = t/v, where t = v + o, and the
// chance 1 − v/t. So rows only add and multiply, four share a division, and a level takes one logarithm.
import { one } from './elementary';
import { addProduct, at, integerAt, put } from './lanes';
import { addExponent, logOfProduct, mantissaOf } from './long-product';
import { lookUp, subtractFrom } from './products';

const HAS_CODES = 1;
const HAS_PATTERNS = 2;
const HAS_BOTH = HAS_CODES | HAS_PATTERNS;
/** What a pass gives besides Π t and Σ v/t. Either needs the chance of each single row. */
const WITH_CURVATURE = 4;
const WITH_SLOPES = 8;

/** An offset that is written into the load costs no addition. */
// prettier-ignore
function inOrder(four: usize, place: usize): v128 {
  return place == 0 ? v128.load(four) : place == 4 ? v128.load(four, 16) : place == 8 ? v128.load(four, 32) : v128.load(four, 48);
}

/** o of the row whose code lies `row` + `place` bytes into the codes. */
// prettier-ignore
function others(shape: i32, row: usize, place: usize, codes: usize, source: usize, patterns: usize, values: usize): v128 {
  const first = shape & HAS_CODES ? inline.always(lookUp(source, codes + row, place)) : inline.always(inOrder(source + (row << 2), place));
  return shape & HAS_PATTERNS ? f64x2.mul(first, inline.always(lookUp(values, patterns + row, place))) : first;
}

/** Leaves each level's Π t as a mantissa and its exponents, and Σ v/t. `run` is the bytes of codes between rescalings. */
// prettier-ignore
function multiplyTerms(
  shape: i32, levels: i32, starts: usize, codes: usize, source: usize, patterns: usize, values: usize, run: usize,
  multipliers: usize, mantissas: usize, failures: usize, curvature: usize, patternSlopes: usize,
): void {
  let row = (integerAt(starts, 0) as usize) << 2;
  for (let level = 0; level < levels; level++) {
    const last = (integerAt(starts, level + 1) as usize) << 2;
    const v = at(failures, level);
    let product = one();
    let exponents = f64x2.splat(0);
    let inverses = exponents;
    let bend = exponents;
    while (row < last) {
      const end = min(last, row + run);
      do {
        const o0 = inline.always(others(shape, row, 0, codes, source, patterns, values));
        const o1 = inline.always(others(shape, row, 4, codes, source, patterns, values));
        const o2 = inline.always(others(shape, row, 8, codes, source, patterns, values));
        const o3 = inline.always(others(shape, row, 12, codes, source, patterns, values));
        const t0 = f64x2.add(v, o0), t1 = f64x2.add(v, o1), t2 = f64x2.add(v, o2), t3 = f64x2.add(v, o3);
        const front = f64x2.mul(t0, t1);
        const back = f64x2.mul(t2, t3);
        const all = f64x2.mul(front, back);
        product = f64x2.mul(product, all);
        if (!(shape & (WITH_CURVATURE | WITH_SLOPES))) {
          const numerator = addProduct(f64x2.mul(f64x2.add(t0, t1), back), f64x2.add(t2, t3), front);
          inverses = f64x2.add(inverses, f64x2.div(numerator, all));
        } else {
          const overFront = f64x2.div(one(), front);
          const overBack = f64x2.div(one(), back);
          const q0 = f64x2.mul(overFront, t1), q1 = f64x2.mul(overFront, t0);
          const q2 = f64x2.mul(overBack, t3), q3 = f64x2.mul(overBack, t2);
          const p0 = f64x2.mul(o0, q0), p1 = f64x2.mul(o1, q1), p2 = f64x2.mul(o2, q2), p3 = f64x2.mul(o3, q3);
          inverses = f64x2.add(inverses, f64x2.add(f64x2.add(q0, q1), f64x2.add(q2, q3)));
          if (shape & WITH_CURVATURE)
            bend = f64x2.add(bend, f64x2.add(addProduct(f64x2.mul(p0, q0), p1, q1), addProduct(f64x2.mul(p2, q2), p3, q3)));
          if (shape & WITH_SLOPES) {
            subtractFrom(patternSlopes, load<i32>(patterns + row), p0);
            subtractFrom(patternSlopes, load<i32>(patterns + row, 4), p1);
            subtractFrom(patternSlopes, load<i32>(patterns + row, 8), p2);
            subtractFrom(patternSlopes, load<i32>(patterns + row, 12), p3);
          }
        }
        row += 16;
      } while (row < end);
      exponents = i64x2.sub(addExponent(exponents, product), i64x2.shr_u(one(), 52));
      product = inline.always(mantissaOf(product));
    }
    put(multipliers, level, exponents);
    put(mantissas, level, product);
    put(failures, level, f64x2.mul(v, inverses));
    if (shape & WITH_CURVATURE) put(curvature, level, f64x2.mul(v, bend));
  }
}

// prettier-ignore
export function logisticProducts(
  levels: i32, starts: usize, codes: usize, source: usize, patterns: usize, values: usize, multipliers: usize,
  effects: usize, events: usize, logLikelihood: usize, gradient: usize, curvature: usize, patternSlopes: usize,
  shift: usize, extent: f64,
): void {
  for (let level = 0; level < levels; level++) put(gradient, level, f64x2.div(one(), at(multipliers, level)));

  // |log t| is at most the extent + log 2, and a product must stay within e^±700.
  const run = (max(1, (700 / (4 * (extent + 0.7))) as i32) as usize) << 4;
  const shape = (codes ? HAS_CODES : 0) | (patterns ? HAS_PATTERNS : 0) | (curvature ? WITH_CURVATURE : 0) | (patternSlopes ? WITH_SLOPES : 0);
  // The common shapes each get a loop of their own, in which no branch is left.
  switch (shape) {
    case 0: inline.always(multiplyTerms(0, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    case HAS_CODES: inline.always(multiplyTerms(HAS_CODES, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    case HAS_PATTERNS: inline.always(multiplyTerms(HAS_PATTERNS, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    case HAS_BOTH: inline.always(multiplyTerms(HAS_BOTH, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    case HAS_CODES | WITH_CURVATURE: inline.always(multiplyTerms(HAS_CODES | WITH_CURVATURE, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    case HAS_PATTERNS | WITH_SLOPES: inline.always(multiplyTerms(HAS_PATTERNS | WITH_SLOPES, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    case HAS_BOTH | WITH_SLOPES: inline.always(multiplyTerms(HAS_BOTH | WITH_SLOPES, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes)); break;
    default: multiplyTerms(shape, levels, starts, codes, source, patterns, values, run, multipliers, logLikelihood, gradient, curvature, patternSlopes);
  }

  // A row of padding has t = v, so counting it on both sides leaves it out.
  for (let level = 0; level < levels; level++)
    put(logLikelihood, level, inline.always(logOfProduct(at(logLikelihood, level), at(multipliers, level), 0)));
  for (let level = 0; level < levels; level++) {
    const count = f64x2.splat((integerAt(starts, level + 1) - integerAt(starts, level)) as f64);
    const effect = at(effects, level);
    const softplus = addProduct(at(logLikelihood, level), count, f64x2.add(effect, v128.load(shift)));
    put(logLikelihood, level, f64x2.sub(f64x2.mul(at(events, level), effect), softplus));
    put(gradient, level, f64x2.add(f64x2.sub(at(gradient, level), count), at(events, level)));
  }
}
