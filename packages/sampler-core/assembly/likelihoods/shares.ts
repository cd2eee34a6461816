// Families whose chance is Beta(a, b), with a = μ φ, b = (1 − μ) φ and μ = logistic(η).
import { one } from '../elementary';
import { addProduct, at, datum, put } from '../lanes';
import { logGamma, logRising } from '../special';
import { fillTails, logisticFrom, placeIn, putDerivatives, valueAt } from './row';

/** x² ψ′(x), to within 2%. */
function roughTrigamma(x: v128): v128 {
  return f64x2.add(one(), f64x2.div(f64x2.mul(x, x), f64x2.add(x, f64x2.splat(0.5))));
}

export function beta(
  length: i32,
  response: usize,
  _sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const phi = at(parameters, 0);
  const base = logGamma(phi, 0);
  fillTails(length, predictor, f64x2.splat(0), logDensities);
  for (let i = 0; i < length; i++) {
    const tail = at(logDensities, i);
    const inverse = f64x2.div(one(), f64x2.add(one(), tail));
    const mean = logisticFrom(at(predictor, i), tail, inverse);
    const rest = logisticFrom(f64x2.neg(at(predictor, i)), tail, inverse);
    const a = f64x2.mul(mean, phi);
    const b = f64x2.mul(rest, phi);
    const gammas = f64x2.add(
      inline.always(logGamma(a, placeIn(slopes, i))),
      inline.always(logGamma(b, placeIn(curvatures, i))),
    );
    put(logDensities, i, addProduct(f64x2.sub(base, gammas), a, datum(response, i)));
    if (!slopes) continue;
    const pull = f64x2.sub(datum(response, i), f64x2.sub(at(slopes, i), at(curvatures, i)));
    const information = addProduct(
      f64x2.mul(f64x2.mul(rest, rest), roughTrigamma(a)),
      f64x2.mul(mean, mean),
      roughTrigamma(b),
    );
    putDerivatives(i, slopes, curvatures, f64x2.mul(f64x2.mul(a, rest), pull), information);
  }
}

export function betaBinomial(
  length: i32,
  response: usize,
  sizes: usize,
  parameters: usize,
  predictor: usize,
  logDensities: usize,
  slopes: usize,
  curvatures: usize,
): void {
  const phi = at(parameters, 0);
  fillTails(length, predictor, f64x2.splat(0), logDensities);
  for (let i = 0; i < length; i++) {
    const tail = at(logDensities, i);
    const inverse = f64x2.div(one(), f64x2.add(one(), tail));
    const a = f64x2.mul(phi, logisticFrom(at(predictor, i), tail, inverse));
    const rest = logisticFrom(f64x2.neg(at(predictor, i)), tail, inverse);
    const successes = valueAt(response, i);
    const trials = valueAt(sizes, i);
    const ofSuccesses = inline.always(logRising(a, successes, placeIn(slopes, i)));
    const ofFailures = inline.always(logRising(f64x2.mul(phi, rest), trials - successes, placeIn(curvatures, i)));
    put(logDensities, i, f64x2.add(ofSuccesses, ofFailures));
    if (!slopes) continue;
    const change = f64x2.mul(a, rest);
    const effectiveTrials = f64x2.div(
      f64x2.mul(datum(sizes, i), f64x2.add(phi, one())),
      f64x2.add(phi, datum(sizes, i)),
    );
    putDerivatives(
      i,
      slopes,
      curvatures,
      f64x2.mul(change, f64x2.sub(at(slopes, i), at(curvatures, i))),
      f64x2.mul(effectiveTrials, f64x2.div(change, phi)),
    );
  }
}
