// Measurements with long tails, and amounts above 0.
import { exponential, logarithm, one } from '../elementary';
import { addProduct, at, datum, integerAt, put } from '../lanes';
import { addExponent, logOfProduct, mantissaOf } from '../long-product';
import { logGamma } from '../special';
import { plainPredictor, putDerivatives } from './row';

// A row of `student` has the log density base − power · log(1 + unit · r²), with the slope pull · r/(1 + unit · r²).

function studentUnit(parameters: usize): v128 {
  return f64x2.div(one(), f64x2.mul(at(parameters, 1), f64x2.mul(at(parameters, 0), at(parameters, 0))));
}

function studentPower(parameters: usize): v128 {
  return f64x2.mul(f64x2.splat(0.5), f64x2.add(one(), at(parameters, 1)));
}

function studentBase(parameters: usize): v128 {
  const half = f64x2.splat(0.5);
  const gammas = f64x2.sub(logGamma(studentPower(parameters), 0), logGamma(f64x2.mul(half, at(parameters, 1)), 0));
  return addProduct(gammas, half, logarithm(studentUnit(parameters)));
}

function studentInformation(parameters: usize, pull: v128): v128 {
  return f64x2.div(f64x2.mul(pull, at(parameters, 1)), f64x2.add(at(parameters, 1), f64x2.splat(3)));
}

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
  const unit = studentUnit(parameters);
  const power = studentPower(parameters);
  const base = studentBase(parameters);
  const pull = f64x2.mul(f64x2.add(power, power), unit);
  const information = studentInformation(parameters, pull);
  for (let i = 0; i < length; i++) {
    const residual = f64x2.sub(datum(response, i), at(predictor, i));
    const spread = addProduct(one(), unit, f64x2.mul(residual, residual));
    put(logDensities, i, f64x2.sub(base, f64x2.mul(power, inline.always(logarithm(spread)))));
    if (slopes) putDerivatives(i, slopes, curvatures, f64x2.div(f64x2.mul(pull, residual), spread), information);
  }
}

/** A level's rows share one logarithm. */
// prettier-ignore
export function sumStudent(levels: i32, starts: usize, counts: usize, shift: usize, effects: usize, codes: usize, others: usize, moreCodes: usize, more: usize, logLikelihood: usize, gradient: usize, curvature: usize, response: usize, parameters: usize): void {
  const unit = studentUnit(parameters);
  const power = studentPower(parameters);
  const base = studentBase(parameters);
  const pull = f64x2.mul(f64x2.add(power, power), unit);
  const information = studentInformation(parameters, pull);
  for (let level = 0; level < levels; level++) {
    const own = f64x2.add(v128.load(shift), at(effects, level));
    const count = integerAt(counts, level);
    let mantissa = one();
    let exponents = f64x2.splat(0);
    let rise = exponents;
    for (let row = integerAt(starts, level), end = row + count; row < end; row++) {
      const residual = f64x2.sub(datum(response, row), inline.always(plainPredictor(own, row, codes, others, moreCodes, more)));
      const spread = addProduct(one(), unit, f64x2.mul(residual, residual));
      const product = f64x2.mul(mantissa, spread);
      exponents = addExponent(exponents, product);
      mantissa = inline.always(mantissaOf(product));
      if (gradient) rise = f64x2.add(rise, f64x2.div(residual, spread));
    }
    const rows = f64x2.splat(count as f64);
    put(logLikelihood, level, f64x2.sub(f64x2.mul(rows, base), f64x2.mul(power, inline.always(logOfProduct(mantissa, exponents, count)))));
    if (gradient) put(gradient, level, f64x2.mul(pull, rise));
    if (curvature) put(curvature, level, f64x2.mul(rows, information));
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
