import { exponential, logarithm, one } from '../elementary';
import { addProduct, at, put } from '../lanes';
import { millsRatio } from '../special';
import { negativePart, positivePart, putDerivatives, valueAt } from './row';

/** The two thresholds of a row's category. */
function categoryOf(response: usize, row: i32, parameters: usize): usize {
  return parameters + ((valueAt(response, row) as i32 as usize) << 5);
}

/** The interval is reflected to lie mostly below 0, and measured in units of the density at its point nearest to 0. */
export function ordinalProbit(
  length: i32,
  response: usize,
  _sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
  upperSlopes: usize,
  mills: usize,
): void {
  const minusHalf = f64x2.splat(-0.5);
  for (let i = 0; i < length; i++) {
    const category = categoryOf(response, i, parameters);
    const lower = f64x2.sub(at(category, 0), at(predictor, i));
    const upper = f64x2.sub(at(category, 1), at(predictor, i));
    const isReflected = f64x2.gt(lower, f64x2.neg(upper));
    const low = v128.bitselect(f64x2.neg(upper), lower, isReflected);
    const high = v128.bitselect(f64x2.neg(lower), upper, isReflected);
    const nearest = negativePart(high);
    const logUnit = f64x2.mul(minusHalf, f64x2.mul(nearest, nearest));
    const lowDensity = inline.always(exponential(f64x2.sub(f64x2.mul(minusHalf, f64x2.mul(low, low)), logUnit)));
    const highDensity = inline.always(exponential(f64x2.sub(f64x2.mul(minusHalf, f64x2.mul(high, high)), logUnit)));
    const highTail = f64x2.mul(highDensity, inline.always(millsRatio(f64x2.abs(high), mills)));
    const belowHigh = v128.bitselect(
      highTail,
      f64x2.sub(f64x2.splat(2.5066282746310002), highTail),
      f64x2.lt(high, f64x2.splat(0)),
    );
    const belowLow = f64x2.mul(lowDensity, inline.always(millsRatio(f64x2.neg(low), mills)));
    const mass = f64x2.pmax(f64x2.sub(belowHigh, belowLow), f64x2.splat(1e-100));
    put(logDensities, i, f64x2.add(logUnit, inline.always(logarithm(mass))));
    if (slopes) {
      const inverse = f64x2.div(one(), mass);
      const lowRatio = f64x2.mul(lowDensity, inverse);
      const highRatio = f64x2.mul(highDensity, inverse);
      const pull = f64x2.sub(lowRatio, highRatio);
      const curvature = f64x2.sub(addProduct(f64x2.mul(pull, pull), high, highRatio), f64x2.mul(low, lowRatio));
      putDerivatives(
        i,
        slopes,
        curvatures,
        v128.bitselect(f64x2.neg(pull), pull, isReflected),
        positivePart(curvature),
      );
      put(upperSlopes, i, v128.bitselect(lowRatio, highRatio, isReflected));
    }
  }
}
