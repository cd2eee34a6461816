// Successes in trials under the probit and the complementary log-log.
import { constant, exponential, logarithm, one } from '../elementary';
import { addProduct, at, datum, put } from '../lanes';
import { millsRatio } from '../special';
import { positivePart, putDerivatives, valueAt } from './row';

const NUMBERS = memory.data<f64>([-0.5, 0.3989422804014327, 500, 1e-3, 1.0 / 6, -1.0 / 24]);

export function probit(
  length: i32,
  response: usize,
  sizes: usize,
  _parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
  _upperSlopes: usize,
  mills: usize,
): void {
  const zero = f64x2.splat(0);
  for (let i = 0; i < length; i++) {
    const successes = valueAt(response, i);
    let failures = (sizes ? valueAt(sizes, i) : 1) - successes;
    // Each kind of outcome that occurs adds its count times log Φ(±η).
    let sign = f64x2.splat(select<f64>(1, -1, successes > 0));
    let count = f64x2.splat(select<f64>(successes, failures, successes > 0));
    failures = select<f64>(failures, 0, successes > 0);
    let logDensity = zero;
    let slope = zero;
    let curvature = zero;
    while (true) {
      const x = f64x2.mul(sign, at(predictor, i));
      const isLow = f64x2.lt(x, zero);
      const logUnit = f64x2.mul(constant(NUMBERS, 0), f64x2.mul(x, x));
      // Below 0 the mass is measured in units of exp(−x²/2).
      const density = f64x2.mul(
        constant(NUMBERS, 1),
        v128.bitselect(one(), inline.always(exponential(logUnit)), isLow),
      );
      const tail = f64x2.mul(density, inline.always(millsRatio(f64x2.abs(x), mills)));
      const mass = v128.bitselect(tail, f64x2.sub(one(), tail), isLow);
      logDensity = addProduct(logDensity, count, f64x2.add(inline.always(logarithm(mass)), v128.and(logUnit, isLow)));
      const ratio = f64x2.div(density, mass);
      slope = addProduct(slope, f64x2.mul(sign, count), ratio);
      curvature = addProduct(curvature, f64x2.mul(count, ratio), f64x2.add(ratio, x));
      if (failures == 0) break;
      sign = f64x2.neg(sign);
      count = f64x2.splat(failures);
      failures = 0;
    }
    put(logDensities, i, logDensity);
    if (slopes) putDerivatives(i, slopes, curvatures, slope, positivePart(curvature));
  }
}

export function cloglog(
  length: i32,
  response: usize,
  sizes: usize,
  _parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  for (let i = 0; i < length; i++) put(logDensities, i, inline.always(exponential(at(predictor, i))));
  for (let i = 0; i < length; i++) {
    const successes = datum(response, i);
    let curvature = f64x2.mul(f64x2.sub(sizes ? datum(sizes, i) : one(), successes), at(logDensities, i));
    let logDensity = f64x2.neg(curvature);
    let slope = logDensity;
    if (valueAt(response, i) > 0) {
      const rate = f64x2.pmin(at(logDensities, i), constant(NUMBERS, 2));
      const none = inline.always(exponential(f64x2.neg(rate)));
      // 1 − exp(−rate) cancels where the rate is small, and its series does not.
      const high = addProduct(constant(NUMBERS, 0), rate, addProduct(constant(NUMBERS, 4), rate, constant(NUMBERS, 5)));
      const chance = v128.bitselect(
        f64x2.mul(rate, addProduct(one(), rate, high)),
        f64x2.sub(one(), none),
        f64x2.lt(rate, constant(NUMBERS, 3)),
      );
      const ratio = f64x2.div(f64x2.mul(rate, none), chance);
      logDensity = addProduct(logDensity, successes, inline.always(logarithm(chance)));
      slope = addProduct(slope, successes, ratio);
      curvature = addProduct(
        curvature,
        f64x2.mul(successes, ratio),
        positivePart(f64x2.sub(f64x2.add(rate, ratio), one())),
      );
    }
    put(logDensities, i, logDensity);
    if (slopes) putDerivatives(i, slopes, curvatures, slope, curvature);
  }
}
