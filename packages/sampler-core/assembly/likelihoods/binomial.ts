// Each loop is kept short, so that the processor can work on several rows at once.
import { exponential, logarithm, one } from '../elementary';
import { at, put } from '../lanes';
import { datum, logisticFrom, positivePart, putDerivatives } from './row';

/** tails = exp(−|predictor − shift|) */
function fillTails(length: i32, predictor: usize, shift: v128, tails: usize): void {
  for (let i = 0; i < length; i++)
    put(tails, i, inline.always(exponential(f64x2.neg(f64x2.abs(f64x2.sub(at(predictor, i), shift))))));
}

/** Finishes a row whose log density holds its tail. */
function logisticRow(
  i: i32,
  successes: v128,
  trials: v128,
  x: v128,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const tail = at(logDensities, i);
  const total = f64x2.add(one(), tail);
  const softplus = f64x2.add(positivePart(x), inline.always(logarithm(total)));
  put(logDensities, i, f64x2.sub(f64x2.mul(successes, x), f64x2.mul(trials, softplus)));
  if (slopes) {
    const inverse = f64x2.div(one(), total);
    const slope = f64x2.sub(successes, f64x2.mul(trials, logisticFrom(x, tail, inverse)));
    putDerivatives(i, slopes, curvatures, slope, f64x2.mul(f64x2.mul(trials, tail), f64x2.mul(inverse, inverse)));
  }
}

export function binomial(
  length: i32,
  response: usize,
  sizes: usize,
  _parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  fillTails(length, predictor, f64x2.splat(0), logDensities);
  // Without derivatives, the rows of one trial share a logarithm.
  let product = one();
  for (let i = 0; i < length; i++) {
    const x = at(predictor, i);
    if (!slopes && load<f64>(sizes + ((i as usize) << 3)) == 1) {
      product = f64x2.mul(product, f64x2.add(one(), at(logDensities, i)));
      put(logDensities, i, f64x2.sub(f64x2.mul(datum(response, i), x), positivePart(x)));
    } else {
      inline.always(logisticRow(i, datum(response, i), datum(sizes, i), x, logDensities, slopes, curvatures));
    }
  }
  put(logDensities, 0, f64x2.sub(at(logDensities, 0), logarithm(product)));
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
  fillTails(length, predictor, at(parameters, 1), logDensities);
  for (let i = 0; i < length; i++) {
    const count = datum(response, i);
    const logit = f64x2.sub(at(predictor, i), at(parameters, 1));
    inline.always(logisticRow(i, count, f64x2.add(count, at(parameters, 0)), logit, logDensities, slopes, curvatures));
  }
}
