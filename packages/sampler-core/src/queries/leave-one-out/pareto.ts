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
/** Of log densities, within which a series gives their ratios to eleven digits. */
const NARROW_RANGE = 8;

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

/** Turns log densities into ratios, the greatest of which is 1, and returns their sum and that of their inverses. */
function toRatios(values: Float64Array, least: number): [total: number, inverses: number] {
  let [total, inverses] = [0, 0];
  for (let draw = 0; draw < values.length; draw++) {
    // The floor keeps a ratio's inverse finite.
    const ratio = (values[draw] = Math.exp(Math.max(-690, least - values[draw])));
    total += ratio;
    inverses += 1 / ratio;
  }
  return [total, inverses];
}

/** The same within the narrow range, where most rows lie, in a fraction of the time: e^±8x = (cosh x ± sinh x)⁸. */
function toNarrowRatios(values: Float64Array, least: number, greatest: number): [total: number, inverses: number] {
  const middle = (least + greatest) / 2;
  const atMiddle = Math.exp(least - middle);
  let total = 0;
  let inverses = 0;
  for (let draw = 0; draw < values.length; draw++) {
    const x = 0.125 * (middle - values[draw]);
    const s = x * x;
    const cosh = 1 + s * (1 / 2 + s * (1 / 24 + s * (1 / 720 + s * (1 / 40320 + s * (1 / 3628800)))));
    const sinh = x * (1 + s * (1 / 6 + s * (1 / 120 + s * (1 / 5040 + s * (1 / 362880 + s * (1 / 39916800))))));
    let up = (cosh + sinh) * (cosh + sinh);
    let down = (cosh - sinh) * (cosh - sinh);
    up *= up;
    down *= down;
    total += values[draw] = atMiddle * up * up;
    inverses += down * down;
  }
  return [total, inverses / atMiddle];
}

/** Overwrites `logDensities`, which are one row's in each draw. */
export function smoothLeaveOneOut(logDensities: Float64Array): Smoothed {
  const draws = logDensities.length;
  let least = Infinity;
  let greatest = -Infinity;
  for (let draw = 0; draw < draws; draw++) {
    if (logDensities[draw] < least) least = logDensities[draw];
    if (logDensities[draw] > greatest) greatest = logDensities[draw];
  }
  const ratios = logDensities;
  const [total, inverses] =
    greatest - least < NARROW_RANGE ? toNarrowRatios(ratios, least, greatest) : toRatios(ratios, least);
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
