import { exponential } from '../elementary';
import { addProduct, at, put } from '../lanes';
import { datum, putDerivatives } from './row';

export function poisson(
  length: i32,
  response: usize,
  sizes: usize,
  _parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  for (let i = 0; i < length; i++) {
    const count = datum(response, i);
    const mean = inline.always(exponential(at(predictor, i)));
    const slope = f64x2.sub(count, mean);
    put(logDensities, i, addProduct(slope, count, f64x2.sub(at(predictor, i), datum(sizes, i))));
    if (slopes) putDerivatives(i, slopes, curvatures, slope, mean);
  }
}
