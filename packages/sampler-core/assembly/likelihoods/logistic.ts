import { logarithm, one } from '../elementary';
import { at, datum, put } from '../lanes';
import { fillTails, logisticFrom, positivePart, putDerivatives } from './row';

/** Of −weight · log(1 + eˣ), where the weight is the count plus the shape, or 1 where there are no counts. */
function softplusRows(
  length: i32,
  counts: usize,
  shape: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  fillTails(length, predictor, f64x2.splat(0), logDensities);
  for (let i = 0; i < length; i++) {
    const x = at(predictor, i);
    const weight = counts ? f64x2.add(datum(counts, i), v128.load(shape)) : one();
    const tail = at(logDensities, i);
    const total = f64x2.add(one(), tail);
    put(logDensities, i, f64x2.neg(f64x2.mul(weight, f64x2.add(positivePart(x), inline.always(logarithm(total))))));
    if (slopes) {
      const inverse = f64x2.div(one(), total);
      const slope = f64x2.neg(f64x2.mul(weight, logisticFrom(x, tail, inverse)));
      putDerivatives(i, slopes, curvatures, slope, f64x2.mul(f64x2.mul(weight, tail), f64x2.mul(inverse, inverse)));
    }
  }
}

export function logistic(
  length: i32,
  _response: usize,
  _sizes: usize,
  _parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  softplusRows(length, 0, 0, predictor, logDensities, slopes, curvatures);
}

export function negbinomial(
  length: i32,
  response: usize,
  _sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  softplusRows(length, response, parameters, predictor, logDensities, slopes, curvatures);
}
