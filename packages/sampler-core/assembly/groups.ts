// Arithmetic on runs of consecutive elements that share a coefficient.
import { logarithm } from './elementary';
import { addProduct, at, integerAt, put } from './lanes';

export function shrink(
  groups: i32,
  weights: usize,
  dataPrecision: usize,
  priorPrecision: usize,
  gain: usize,
  keep: usize,
  spread: usize,
): void {
  const data = v128.load(dataPrecision);
  const prior = v128.load(priorPrecision);
  for (let group = 0; group < groups; group++) {
    const variance = f64x2.div(f64x2.splat(1), addProduct(prior, data, at(weights, group)));
    put(gain, group, f64x2.mul(data, variance));
    put(keep, group, f64x2.mul(prior, variance));
    put(spread, group, f64x2.sqrt(variance));
  }
}

export function groupLogLikelihood(
  groups: i32,
  starts: usize,
  weights: usize,
  squares: usize,
  dataPrecision: usize,
  priorPrecision: usize,
  out: usize,
): void {
  const data = v128.load(dataPrecision);
  const prior = v128.load(priorPrecision);
  let logs = f64x2.splat(0);
  let explained = logs;
  let product = f64x2.splat(1);
  let factors = 0;
  for (let group = 0; group < groups; group++) {
    const size = integerAt(starts, group + 1) - integerAt(starts, group);
    const variance = f64x2.div(f64x2.splat(1), addProduct(prior, data, at(weights, group)));
    const keep = f64x2.mul(prior, variance);
    // Small groups share a logarithm. Their product of fewer than 16 factors is far from underflow.
    if (size > 4) {
      logs = addProduct(logs, f64x2.splat(size as f64), inline.always(logarithm(keep)));
    } else {
      for (let copy = 0; copy < size; copy++) product = f64x2.mul(product, keep);
      if ((factors += size) >= 12) {
        logs = f64x2.add(logs, inline.always(logarithm(product)));
        product = f64x2.splat(1);
        factors = 0;
      }
    }
    explained = addProduct(explained, variance, at(squares, group));
  }
  logs = f64x2.add(logs, logarithm(product));
  v128.store(out, addProduct(v128.load(out), f64x2.splat(0.5), addProduct(logs, f64x2.mul(data, data), explained)));
}

export function scaleGroups(groups: i32, starts: usize, coefficients: usize, source: usize, target: usize): void {
  for (let group = 0, i = integerAt(starts, 0); group < groups; group++) {
    const by = at(coefficients, group);
    for (const end = integerAt(starts, group + 1); i < end; i++) put(target, i, f64x2.mul(by, at(source, i)));
  }
}

export function groupSquares(groups: i32, starts: usize, source: usize, squares: usize): void {
  for (let group = 0, i = integerAt(starts, 0); group < groups; group++) {
    let total = f64x2.splat(0);
    for (const end = integerAt(starts, group + 1); i < end; i++)
      total = addProduct(total, at(source, i), at(source, i));
    put(squares, group, total);
  }
}

export function shrinkLevels(
  groups: i32,
  starts: usize,
  gain: usize,
  spread: usize,
  totals: usize,
  levels: usize,
): void {
  for (let group = 0, i = integerAt(starts, 0); group < groups; group++) {
    const groupGain = at(gain, group);
    const groupSpread = at(spread, group);
    for (const end = integerAt(starts, group + 1); i < end; i++) {
      put(levels, i, addProduct(f64x2.mul(groupGain, at(totals, i)), groupSpread, at(levels, i)));
    }
  }
}
