// Measurements with long tails, and amounts above 0.
import { exponential, logarithm, one } from '../elementary';
import { addProduct, at, put } from '../lanes';
import { logGamma } from '../special';
import { datum, putDerivatives } from './row';

export function student(
  length: i32,
  response: usize,
  _sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const half = f64x2.splat(0.5);
  const variance = f64x2.mul(at(parameters, 0), at(parameters, 0));
  const freedom = at(parameters, 1);
  const power = addProduct(half, half, freedom);
  const unit = f64x2.div(one(), f64x2.mul(freedom, variance));
  const base = addProduct(f64x2.sub(logGamma(power, 0), logGamma(f64x2.mul(half, freedom), 0)), half, logarithm(unit));
  const pull = f64x2.mul(f64x2.add(power, power), unit);
  const information = f64x2.div(f64x2.mul(pull, freedom), f64x2.add(freedom, f64x2.splat(3)));
  for (let i = 0; i < length; i++) {
    const residual = f64x2.sub(datum(response, i), at(predictor, i));
    const spread = addProduct(one(), unit, f64x2.mul(residual, residual));
    put(logDensities, i, f64x2.sub(base, f64x2.mul(power, inline.always(logarithm(spread)))));
    if (slopes) putDerivatives(i, slopes, curvatures, f64x2.div(f64x2.mul(pull, residual), spread), information);
  }
}

export function gamma(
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
  const base = f64x2.sub(f64x2.mul(shape, logarithm(shape)), logGamma(shape, 0));
  for (let i = 0; i < length; i++) {
    const logRatio = f64x2.sub(datum(response, i), at(predictor, i));
    const scaled = f64x2.mul(shape, inline.always(exponential(logRatio)));
    put(logDensities, i, addProduct(f64x2.sub(base, scaled), shape, logRatio));
    if (slopes) putDerivatives(i, slopes, curvatures, f64x2.sub(scaled, shape), scaled);
  }
}
