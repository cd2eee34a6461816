// The moves of levels that have an intercept and nothing else. src/kernels/levels.ts gives the formulas.
import { logarithm, one } from './elementary';
import { addProduct, at, less, put } from './lanes';
import { addExponent, logOfProduct, mantissaOf } from './long-product';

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
  const half = f64x2.splat(0.5);
  for (let level = 0; level < levels; level++) {
    const effect = at(effects, level);
    const normal = at(noise, level);
    const deviation = f64x2.div(one(), f64x2.sqrt(f64x2.add(at(curvature, level), precision)));
    const pull = inline.always(heldPull(effect, at(gradient, level), precision, deviation, limits));
    const step = addProduct(f64x2.mul(spreads, normal), drifts, pull);
    const squares = addProduct(f64x2.mul(normal, normal), precision, f64x2.mul(effect, effect));
    put(score, level, f64x2.sub(f64x2.mul(half, squares), at(logLikelihood, level)));
    put(noise, level, step);
    put(deviations, level, deviation);
    put(offered, level, addProduct(effect, deviation, step));
  }
}

// prettier-ignore
export function judgeLevels(
  levels: i32, effects: usize, logLikelihood: usize, gradient: usize, prior: usize, drift: f64, spread: f64, limit: f64,
  steps: usize, deviations: usize, score: usize, uniforms: usize,
  keptEffects: usize, keptLogLikelihood: usize, keptGradient: usize,
): void {
  for (let level = 0; level < levels; level++)
    put(score, level, f64x2.sub(at(score, level), inline.always(logarithm(at(uniforms, level)))));

  const precision = v128.load(prior);
  const drifts = f64x2.splat(drift);
  const limits = f64x2.splat(limit);
  const stepPrecision = f64x2.splat(1 / (spread * spread));
  const half = f64x2.splat(0.5);
  for (let level = 0; level < levels; level++) {
    const effect = at(effects, level);
    const slope = at(gradient, level);
    const density = at(logLikelihood, level);
    const pull = inline.always(heldPull(effect, slope, precision, at(deviations, level), limits));
    const back = addProduct(at(steps, level), drifts, pull);
    const squares = addProduct(f64x2.mul(stepPrecision, f64x2.mul(back, back)), precision, f64x2.mul(effect, effect));
    const isTaken = f64x2.gt(f64x2.add(at(score, level), density), f64x2.mul(half, squares));
    put(keptEffects, level, v128.bitselect(effect, at(keptEffects, level), isTaken));
    put(keptLogLikelihood, level, v128.bitselect(density, at(keptLogLikelihood, level), isTaken));
    put(keptGradient, level, v128.bitselect(slope, at(keptGradient, level), isTaken));
  }
}

// prettier-ignore
export function carryAlongCurve(
  levels: i32, effects: usize, curvature: usize, pull: usize, ends: usize, offered: usize,
): void {
  const before = at(ends, 0);
  const after = at(ends, 1);
  const halfRise = f64x2.mul(f64x2.splat(0.5), at(ends, 2));
  for (let level = 0; level < levels; level++) {
    const bend = at(curvature, level);
    const from = f64x2.add(bend, before);
    const to = f64x2.add(bend, after);
    const whitened = f64x2.sub(f64x2.mul(from, at(effects, level)), addProduct(at(pull, level), halfRise, bend));
    // P′a′ is the new pull, plus the old residual times √(P′/P).
    const root = f64x2.sqrt(f64x2.mul(from, to));
    const sum = addProduct(f64x2.mul(less(at(pull, level), halfRise, bend), root), whitened, to);
    put(offered, level, f64x2.div(sum, f64x2.mul(root, to)));
  }
}

// prettier-ignore
export function sumAlongCurve(
  levels: i32, effects: usize, logLikelihood: usize, gradient: usize, curvature: usize, pull: usize, prior: usize,
  out: usize,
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
    const step = f64x2.mul(less(slope, precision, effect), variance);
    density = f64x2.add(density, at(logLikelihood, level));
    squares = addProduct(squares, effect, effect);
    byIntercept = f64x2.add(byIntercept, less(slope, step, bend));
    byPrecision = f64x2.add(byPrecision, addProduct(variance, step, addProduct(effect, variance, at(pull, level))));
    const product = f64x2.mul(mantissa, variance);
    exponents = addExponent(exponents, product);
    mantissa = inline.always(mantissaOf(product));
  }
  const half = f64x2.splat(0.5);
  put(out, 0, addProduct(density, half, less(logOfProduct(mantissa, exponents, levels), precision, squares)));
  put(out, 1, byIntercept);
  put(out, 2, f64x2.mul(f64x2.neg(half), f64x2.add(byPrecision, squares)));
}
