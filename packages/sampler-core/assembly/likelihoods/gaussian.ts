import { at, put } from '../lanes';
import { datum, putDerivatives } from './row';

export function gaussian(
  length: i32,
  response: usize,
  sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const precision = at(parameters, 0);
  for (let i = 0; i < length; i++) {
    const curvature = f64x2.mul(precision, datum(sizes, i));
    const residual = f64x2.sub(datum(response, i), at(predictor, i));
    const slope = f64x2.mul(curvature, residual);
    put(logDensities, i, f64x2.mul(f64x2.mul(f64x2.splat(-0.5), residual), slope));
    if (slopes) putDerivatives(i, slopes, curvatures, slope, curvature);
  }
}
