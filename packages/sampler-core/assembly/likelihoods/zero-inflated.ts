// Counts that are 0 with the chance zi, and otherwise come from their family.
import { exponential, logarithm, one } from '../elementary';
import { addProduct, at, datum, put } from '../lanes';
import { fillTails, logisticFrom, positivePart, putDerivatives, valueAt } from './row';

/** Turns what the family alone gives for a count of 0 into what the mixture does. */
function inflate(
  i: i32,
  inflation: v128,
  logChance: v128,
  slope: v128,
  curvature: v128,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const counted = f64x2.mul(f64x2.sub(one(), inflation), inline.always(exponential(logChance)));
  const mass = f64x2.add(inflation, counted);
  put(logDensities, i, inline.always(logarithm(mass)));
  if (!slopes) return;
  // A chance that the exponential has held at its floor is 0.
  const share = v128.and(f64x2.div(counted, mass), f64x2.gt(logChance, f64x2.splat(-599)));
  const pull = f64x2.mul(share, slope);
  const bend = f64x2.sub(f64x2.mul(share, curvature), f64x2.mul(pull, f64x2.sub(slope, pull)));
  putDerivatives(i, slopes, curvatures, pull, positivePart(bend));
}

export function zeroInflatedPoisson(
  length: i32,
  response: usize,
  _sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const inflation = at(parameters, 0);
  const base = logarithm(f64x2.sub(one(), inflation));
  for (let i = 0; i < length; i++) put(logDensities, i, inline.always(exponential(at(predictor, i))));
  for (let i = 0; i < length; i++) {
    const mean = at(logDensities, i);
    const slope = f64x2.neg(mean);
    if (valueAt(response, i) == 0) {
      inline.always(inflate(i, inflation, slope, slope, mean, logDensities, slopes, curvatures));
      continue;
    }
    put(logDensities, i, f64x2.sub(base, mean));
    if (slopes) putDerivatives(i, slopes, curvatures, slope, mean);
  }
}

export function zeroInflatedNegbinomial(
  length: i32,
  response: usize,
  _sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const shape = at(parameters, 0);
  const logShape = logarithm(shape);
  const inflation = at(parameters, 1);
  const base = logarithm(f64x2.sub(one(), inflation));
  fillTails(length, predictor, logShape, logDensities);
  for (let i = 0; i < length; i++) {
    const x = f64x2.sub(at(predictor, i), logShape);
    const tail = at(logDensities, i);
    const total = f64x2.add(one(), tail);
    const inverse = f64x2.div(one(), total);
    // The last term restores what the rounding of 1 + tail lost, which a large shape would magnify.
    const softplus = addProduct(
      f64x2.add(positivePart(x), inline.always(logarithm(total))),
      f64x2.sub(tail, f64x2.sub(total, one())),
      inverse,
    );
    const weight = f64x2.add(datum(response, i), shape);
    const logChance = f64x2.neg(f64x2.mul(weight, softplus));
    const slope = f64x2.neg(f64x2.mul(weight, logisticFrom(x, tail, inverse)));
    const curvature = f64x2.mul(f64x2.mul(weight, tail), f64x2.mul(inverse, inverse));
    if (valueAt(response, i) == 0) {
      inline.always(inflate(i, inflation, logChance, slope, curvature, logDensities, slopes, curvatures));
      continue;
    }
    put(logDensities, i, f64x2.add(base, logChance));
    if (slopes) putDerivatives(i, slopes, curvatures, slope, curvature);
  }
}
