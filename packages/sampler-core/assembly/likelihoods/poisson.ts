import { exponential } from '../elementary';
import { at, put } from '../lanes';
import { putDerivatives } from './row';

export function poisson(
  length: i32,
  _response: usize,
  _sizes: usize,
  _parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  for (let i = 0; i < length; i++) {
    const mean = inline.always(exponential(at(predictor, i)));
    put(logDensities, i, f64x2.neg(mean));
    if (slopes) putDerivatives(i, slopes, curvatures, f64x2.neg(mean), mean);
  }
}
