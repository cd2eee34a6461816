// Elliptical slice sampling about a Student distribution (Nishihara, Murray and Adams, 2014), for both lanes in step.
// It is exact whatever the reference's centre and shape, and the nearer they are to the density's, the further it moves.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { drawGamma, type Random } from '../../../random/random.js';
import { numericalFailure, type LogDensity } from '../../shared/slice.js';

export interface Ellipse {
  size: number;
  /** The reference: a point is centre + root · u, with `root` a packed lower triangle. */
  centre: Lanes;
  root: Lanes;
  /** Of the points observed since the reference was last learnt: their number, mean and packed scatter. */
  count: Int32Array;
  mean: Lanes;
  scatter: Lanes;
  /** u, the other axis of the ellipse through it, and the u that is being tried. */
  current: Lanes;
  axis: Lanes;
  trial: Lanes;
}

/** Heavy tails cover a scale near 0, whose logarithm has a long tail, and a shape that was learnt too narrow. */
const DEGREES = 8;

export function createEllipse(arena: Arena, size: number): Ellipse {
  const [vector, matrix] = [(): Lanes => arena.lanes(size), (): Lanes => arena.lanes(triangle(size))];
  return {
    size,
    centre: vector(),
    root: matrix(),
    count: arena.integers(1),
    mean: vector(),
    scatter: matrix(),
    current: vector(),
    axis: vector(),
    trial: vector(),
  };
}

/** Welford's update. */
export function observePoint({ count, mean, scatter, trial: step }: Ellipse, point: Lanes): void {
  const seen = ++count[0];
  for (let i = 0; i < point.length; i++) {
    step[i] = point[i] - mean[i];
    mean[i] += step[i] / seen;
    for (let j = i & 1; j <= i; j += LANES)
      scatter[LANES * triangle(i >> 1) + j] += (step[i] * step[j] * (seen - 1)) / seen;
  }
}

/** `covarianceAt` is asked for the lower triangle. */
export function setShape({ size, root }: Ellipse, lane: number, covarianceAt: (r: number, c: number) => number): void {
  const at = (row: number, column: number): number => LANES * (triangle(row) + column) + lane;
  for (let r = 0; r < size; r++) {
    for (let c = 0; c <= r; c++) {
      let value = covarianceAt(r, c);
      for (let k = 0; k < c; k++) value -= root[at(r, k)] * root[at(c, k)];
      root[at(r, c)] = c < r ? value / root[at(c, c)] : Math.sqrt(value) || Number.EPSILON;
    }
  }
}

/** Takes the reference from the points observed, and forgets them. With few points, correlations are shrunk. */
export function learnEllipse(ellipse: Ellipse): void {
  const { size, centre, count, mean, scatter } = ellipse;
  const [seen] = count;
  const trust = seen / (seen + size);
  for (let lane = 0; lane < LANES; lane++)
    setShape(ellipse, lane, (r, c) => ((c < r ? trust : 1) * scatter[LANES * (triangle(r) + c) + lane]) / (seen - 1));
  centre.set(mean);
  for (const sums of [count, mean, scatter]) sums.fill(0);
}

const density = new Float64Array(LANES);
const threshold = new Float64Array(LANES);
const low = new Float64Array(LANES);
const high = new Float64Array(LANES);

function squaredLength(vector: Lanes, lane: number): number {
  let total = 0;
  for (let i = lane; i < vector.length; i += LANES) total += vector[i] * vector[i];
  return total;
}

/** The log of the density over the reference's. */
function excess({ size, trial }: Ellipse, lane: number): number {
  return density[lane] + 0.5 * (DEGREES + size) * Math.log1p(squaredLength(trial, lane) / DEGREES);
}

/** Puts the point where `trial` says. */
function place({ centre, root, trial }: Ellipse, lane: number, point: Lanes): void {
  for (let i = lane; i < point.length; i += LANES) {
    point[i] = centre[i];
    for (let j = lane; j <= i; j += LANES) point[i] += root[LANES * triangle(i >> 1) + j] * trial[j];
  }
}

/** The opposite: sets `trial` to the point's u. */
function locate({ centre, root, trial }: Ellipse, point: Lanes): void {
  for (let i = 0; i < point.length; i++) {
    const row = LANES * triangle(i >> 1);
    let value = point[i] - centre[i];
    for (let j = i & 1; j < i; j += LANES) value -= root[row + j] * trial[j];
    trial[i] = value / root[row + i];
  }
}

function tryAngle(ellipse: Ellipse, lane: number, angle: number, point: Lanes): void {
  const { current, axis, trial } = ellipse;
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  for (let i = lane; i < point.length; i += LANES) trial[i] = cosine * current[i] + sine * axis[i];
  place(ellipse, lane, point);
}

/** Needs `density` at the point, with its u in `trial`, and leaves both at the new one. */
function sliceOnce(ellipse: Ellipse, random: Random, point: Lanes, logDensity: LogDensity): void {
  const { size, current, axis, trial } = ellipse;
  for (let lane = 0; lane < LANES; lane++) {
    if (!Number.isFinite(density[lane])) throw numericalFailure();
    threshold[lane] = excess(ellipse, lane) + Math.log(random.uniform(lane));
    // A Student variable is a normal one with a random spread, which is drawn given the point.
    const variance = (DEGREES + squaredLength(trial, lane)) / (2 * drawGamma(random, lane, (DEGREES + size) / 2));
    for (let i = lane; i < trial.length; i += LANES) {
      current[i] = trial[i];
      axis[i] = Math.sqrt(variance) * random.normal(lane);
    }
    high[lane] = 2 * Math.PI * random.uniform(lane);
    low[lane] = high[lane] - 2 * Math.PI;
    tryAngle(ellipse, lane, high[lane], point);
  }

  for (let pending = (1 << LANES) - 1; pending;) {
    logDensity(point, density);
    for (let lane = 0; lane < LANES; lane++) {
      if (excess(ellipse, lane) >= threshold[lane] || high[lane] - low[lane] < Number.EPSILON) pending &= ~(1 << lane);
      if (!(pending & (1 << lane))) continue;
      const angle = low[lane] + (high[lane] - low[lane]) * random.uniform(lane);
      (angle < 0 ? low : high)[lane] = angle;
      tryAngle(ellipse, lane, angle, point);
    }
  }
}

/** Moves `point` in place. The last evaluation of `logDensity` is at the new point in both lanes. */
export function sliceEllipse(
  ellipse: Ellipse,
  random: Random,
  point: Lanes,
  rounds: number,
  logDensity: LogDensity,
): void {
  locate(ellipse, point);
  logDensity(point, density);
  for (let round = 0; round < rounds; round++) sliceOnce(ellipse, random, point, logDensity);
}

/**
 * Moves `point` in place by Metropolis steps to fresh draws from the reference, which cost one evaluation each and suit
 * a reference that is nearly the density. Returns their mean chance of acceptance.
 */
export function jumpToReference(
  ellipse: Ellipse,
  random: Random,
  point: Lanes,
  rounds: number,
  logDensity: LogDensity,
): number {
  const { current, trial } = ellipse;
  locate(ellipse, point);
  logDensity(point, density);
  for (let lane = 0; lane < LANES; lane++) threshold[lane] = excess(ellipse, lane);
  if (!threshold.every(Number.isFinite)) throw numericalFailure();
  let chances = 0;
  for (let round = 0; round < rounds; round++) {
    current.set(trial);
    for (let lane = 0; lane < LANES; lane++) {
      const spread = Math.sqrt(DEGREES / (2 * drawGamma(random, lane, DEGREES / 2)));
      for (let i = lane; i < trial.length; i += LANES) trial[i] = spread * random.normal(lane);
      place(ellipse, lane, point);
    }
    logDensity(point, density);
    for (let lane = 0; lane < LANES; lane++) {
      const chance = Math.min(1, Math.exp(excess(ellipse, lane) - threshold[lane])) || 0;
      chances += chance;
      if (random.uniform(lane) < chance) threshold[lane] = excess(ellipse, lane);
      else for (let i = lane; i < trial.length; i += LANES) trial[i] = current[i];
      place(ellipse, lane, point);
    }
  }
  return chances / (LANES * rounds);
}
