// Pareto smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024), for the ratios 1/p(y | draw).
import { selectQuantile } from '../../math/selection.js';

export interface Smoothed {
  /** The log of the density of y given the other rows. */
  logDensity: number;
  /** The log of the plain mean of its densities. */
  logMeanDensity: number;
  /** The shape k̂ of the ratios' tail: −∞ where they are too even to have one, and ∞ where it cannot be fitted. */
  shape: number;
}

/** Where no ratio is more than this many times the mean, there is nothing to smooth. */
const EVEN_RATIO = 3;
const MIN_TAIL = 5;

/** Above this shape, `draws` draws are too few. */
export function shapeLimit(draws: number): number {
  return Math.min(1 - 1 / Math.log10(draws), 0.7);
}

/** The mean of log(1 − θx), with one logarithm for many terms. */
function meanLog(theta: number, excesses: Float64Array): number {
  let [total, product] = [0, 1];
  for (let i = 0; i < excesses.length; i++) {
    product *= 1 - theta * excesses[i];
    if (product < 1e100 && product > 1e-100) continue;
    total += Math.log(product);
    product = 1;
  }
  return (total + Math.log(product)) / excesses.length;
}

/** Zhang and Stephens (2009), for ascending excesses. The shape is drawn towards ½ as if by ten more of them. */
export function fitPareto(excesses: Float64Array): { shape: number; scale: number } {
  const count = excesses.length;
  const points = 30 + Math.floor(Math.sqrt(count));
  const quartile = excesses[Math.floor(count / 4 + 0.5) - 1];
  let [greatest, weights, weighted] = [-Infinity, 0, 0];
  for (let point = 1; point <= points; point++) {
    const theta = 1 / excesses[count - 1] + (1 - Math.sqrt(points / (point - 0.5))) / (3 * quartile);
    const shape = meanLog(theta, excesses);
    const profile = count * (Math.log(-theta / shape) - shape - 1);
    const [kept, added] = profile > greatest ? [Math.exp(greatest - profile), 1] : [1, Math.exp(profile - greatest)];
    greatest = Math.max(greatest, profile);
    weights = kept * weights + added;
    weighted = kept * weighted + added * theta;
  }
  const theta = weighted / weights;
  const shape = meanLog(theta, excesses);
  return { shape: (count * shape + 5) / (count + 10), scale: -shape / theta };
}

/** Overwrites `logDensities`, which are one row's in each draw. */
export function smoothLeaveOneOut(logDensities: Float64Array): Smoothed {
  const draws = logDensities.length;
  let least = Infinity;
  for (let draw = 0; draw < draws; draw++) if (logDensities[draw] < least) least = logDensities[draw];

  // The greatest ratio is 1. The floor keeps a ratio's inverse finite.
  const ratios = logDensities;
  let [total, inverses] = [0, 0];
  for (let draw = 0; draw < draws; draw++) {
    const logRatio = least - logDensities[draw];
    const ratio = Math.exp(logRatio < -690 ? -690 : logRatio);
    ratios[draw] = ratio;
    total += ratio;
    inverses += 1 / ratio;
  }
  const plain = { logDensity: least + Math.log(draws / total), logMeanDensity: least + Math.log(inverses / draws) };
  const length = Math.ceil(Math.min(draws / 5, 3 * Math.sqrt(draws)));
  if (length < MIN_TAIL || !(total > 0)) return { ...plain, shape: Infinity };
  if (EVEN_RATIO * total >= draws) return { ...plain, shape: -Infinity };

  // Selecting just above the cutoff's rank leaves the tail in the last places.
  selectQuantile(ratios, (draws - length - 0.5) / (draws - 1));
  let [cutoff, smoothed] = [0, 0];
  for (let draw = 0; draw < draws - length; draw++) {
    smoothed += ratios[draw];
    if (ratios[draw] > cutoff) cutoff = ratios[draw];
  }
  const tail = ratios.subarray(draws - length).sort();
  const { shape, scale } = fitPareto(tail.map((ratio) => ratio - cutoff));
  if (!Number.isFinite(shape + scale)) return { ...plain, shape: Infinity };

  // A weight times its density is 1, but for the weights that are replaced.
  let products = draws - length;
  for (let rank = 0; rank < length; rank++) {
    const weight = Math.min(1, cutoff + (scale * Math.expm1(-shape * Math.log(1 - (rank + 0.5) / length))) / shape);
    smoothed += weight;
    products += weight / tail[rank];
  }
  return { logDensity: least + Math.log(products / smoothed), logMeanDensity: plain.logMeanDensity, shape };
}
