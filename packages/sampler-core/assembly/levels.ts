// The moves of levels that have an intercept and nothing else. src/kernels/levels.ts gives the formulas.
import { constant, logarithm, one } from './elementary';
import { addProduct, at, less, put } from './lanes';
import { addExponent, logOfProduct, mantissaOf } from './long-product';

const FRACTIONS = memory.data<f64>([0.5, 0.25]);

function heldPull(effect: v128, gradient: v128, precision: v128, deviation: v128, limit: v128): v128 {
  const pull = f64x2.mul(less(gradient, precision, effect), deviation);
  return f64x2.pmax(f64x2.pmin(pull, limit), f64x2.neg(limit));
}

// prettier-ignore
export function offerLevels(
  levels: i32, effects: usize, logLikelihood: usize, gradient: usize, curvature: usize, prior: usize,
  drift: f64, spread: f64, limit: f64, noise: usize, deviations: usize, score: usize, offered: usize,
): void {
  const precision = v128.load(prior);
  const drifts = f64x2.splat(drift);
  const spreads = f64x2.splat(spread);
  const limits = f64x2.splat(limit);
  for (let level = 0; level < levels; level++) {
    const effect = at(effects, level);
    const normal = at(noise, level);
    const deviation = f64x2.div(one(), f64x2.sqrt(f64x2.add(at(curvature, level), precision)));
    const pull = inline.always(heldPull(effect, at(gradient, level), precision, deviation, limits));
    const step = addProduct(f64x2.mul(spreads, normal), drifts, pull);
    const squares = addProduct(f64x2.mul(normal, normal), precision, f64x2.mul(effect, effect));
    put(score, level, f64x2.sub(f64x2.mul(constant(FRACTIONS, 0), squares), at(logLikelihood, level)));
    put(noise, level, step);
    put(deviations, level, deviation);
    put(offered, level, addProduct(effect, deviation, step));
  }
}

// prettier-ignore
export function judgeLevels(
  levels: i32, effects: usize, logLikelihood: usize, gradient: usize, prior: usize, drift: f64, stepPrecision: f64, limit: f64,
  steps: usize, deviations: usize, score: usize, uniforms: usize,
  keptEffects: usize, keptLogLikelihood: usize, keptGradient: usize,
): void {
  for (let level = 0; level < levels; level++)
    put(score, level, f64x2.sub(at(score, level), inline.always(logarithm(at(uniforms, level)))));

  const precision = v128.load(prior);
  const drifts = f64x2.splat(drift);
  const limits = f64x2.splat(limit);
  const stepPrecisions = f64x2.splat(stepPrecision);
  for (let level = 0; level < levels; level++) {
    const effect = at(effects, level);
    const slope = at(gradient, level);
    const density = at(logLikelihood, level);
    const pull = inline.always(heldPull(effect, slope, precision, at(deviations, level), limits));
    const back = addProduct(at(steps, level), drifts, pull);
    const squares = addProduct(f64x2.mul(stepPrecisions, f64x2.mul(back, back)), precision, f64x2.mul(effect, effect));
    const isTaken = f64x2.gt(f64x2.add(at(score, level), density), f64x2.mul(constant(FRACTIONS, 0), squares));
    put(keptEffects, level, v128.bitselect(effect, at(keptEffects, level), isTaken));
    put(keptLogLikelihood, level, v128.bitselect(density, at(keptLogLikelihood, level), isTaken));
    put(keptGradient, level, v128.bitselect(slope, at(keptGradient, level), isTaken));
  }
}

// prettier-ignore
export function carryAlongCurve(
  levels: i32, effects: usize, curvature: usize, pull: usize, skew: usize, ends: usize, offered: usize, out: usize,
): void {
  const before = at(ends, 0);
  const after = at(ends, 1);
  const halfRise = f64x2.mul(constant(FRACTIONS, 0), at(ends, 2));
  let exponents = f64x2.splat(0);
  let mantissa = one();
  for (let level = 0; level < levels; level++) {
    const bend = at(curvature, level);
    const from = f64x2.sqrt(f64x2.add(bend, before));
    const to = f64x2.sqrt(f64x2.add(bend, after));
    const variance = f64x2.div(one(), f64x2.mul(from, to));
    const deviation = f64x2.mul(variance, to);
    const newDeviation = f64x2.mul(variance, from);
    const mean = f64x2.mul(addProduct(at(pull, level), halfRise, bend), f64x2.mul(deviation, deviation));
    const newMean = f64x2.mul(less(at(pull, level), halfRise, bend), f64x2.mul(newDeviation, newDeviation));
    const weight = f64x2.mul(f64x2.mul(constant(FRACTIONS, 1), at(skew, level)), variance);
    const k = f64x2.mul(f64x2.add(weight, weight), f64x2.sub(newDeviation, deviation));
    const c = f64x2.mul(weight, f64x2.add(f64x2.sub(newMean, mean), at(ends, 2)));
    const z = f64x2.mul(f64x2.sub(at(effects, level), mean), from);
    const over = f64x2.div(one(), addProduct(f64x2.add(one(), c), k, z));
    const newZ = f64x2.mul(f64x2.sub(less(z, c, z), k), over);
    put(offered, level, addProduct(newMean, newDeviation, newZ));

    const slope = f64x2.mul(f64x2.abs(addProduct(less(one(), c, c), k, k)), f64x2.mul(over, over));
    const product = f64x2.mul(mantissa, slope);
    exponents = addExponent(exponents, product);
    mantissa = inline.always(mantissaOf(product));
  }
  put(out, 0, logOfProduct(mantissa, exponents, levels));
}

// prettier-ignore
export function sumAlongCurve(
  levels: i32, effects: usize, logLikelihood: usize, gradient: usize, curvature: usize, pull: usize, skew: usize,
  prior: usize, out: usize,
): void {
  const precision = v128.load(prior);
  let density = f64x2.splat(0);
  let squares = density;
  let byIntercept = density;
  let byPrecision = density;
  let exponents = density;
  let mantissa = one();
  for (let level = 0; level < levels; level++) {
    const effect = at(effects, level);
    const slope = at(gradient, level);
    const bend = at(curvature, level);
    const variance = f64x2.div(one(), f64x2.add(bend, precision));
    const force = less(slope, precision, effect);
    const step = f64x2.mul(force, variance);
    const mean = f64x2.mul(variance, at(pull, level));
    const residual = f64x2.sub(effect, mean);
    const weight = f64x2.mul(f64x2.mul(constant(FRACTIONS, 0), at(skew, level)), f64x2.mul(variance, variance));
    const balance = addProduct(one(), force, residual);
    const both = f64x2.add(effect, mean);
    density = f64x2.add(density, at(logLikelihood, level));
    squares = addProduct(squares, effect, effect);
    byIntercept = f64x2.add(byIntercept, less(less(slope, step, bend), f64x2.mul(weight, precision), balance));
    const ofSkew = addProduct(f64x2.add(step, residual), balance, both);
    byPrecision = f64x2.add(byPrecision, less(addProduct(variance, step, both), weight, ofSkew));
    const product = f64x2.mul(mantissa, variance);
    exponents = addExponent(exponents, product);
    mantissa = inline.always(mantissaOf(product));
  }
  const half = f64x2.splat(0.5);
  put(out, 0, addProduct(density, half, less(logOfProduct(mantissa, exponents, levels), precision, squares)));
  put(out, 1, byIntercept);
  put(out, 2, f64x2.mul(f64x2.neg(half), f64x2.add(byPrecision, squares)));
}
