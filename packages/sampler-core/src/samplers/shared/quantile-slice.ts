// Slice sampling on the quantiles of a guide, a Student's t with 2 degrees of freedom that warm-up fits to the target.
// Any guide leaves the target exact. A good one makes it flat on those quantiles, so that the first or second trial is
// accepted and is nearly independent of the last draw, in the tails too.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Lanes } from '../../kernels/kernels.js';
import type { Random } from '../../random/random.js';
import { numericalFailure, type LogDensity } from './slice.js';

export interface Guide {
  centre: Lanes;
  /** The mean distance of a draw from the centre. */
  deviation: Lanes;
  /** How many draws it has learnt from. */
  lessons: Lanes;
}

const SCALE_PER_DEVIATION = 1.5;
/** Each of the first draws all but replaces those before it, which may be thousands of standard deviations away. */
const FORGOTTEN_LESSONS = 12;
const ENOUGH_LESSONS = 40;
/** A second slice costs few evaluations, and makes up for a guide that a short warm-up has left a little off. */
const ROUNDS = 2;

export function createGuide(arena: Arena): Guide {
  return { centre: arena.lanes(1), deviation: arena.lanes(1), lessons: arena.lanes(1) };
}

/** The draws must come from another sampler: a guide that learnt from its own could shrink without end. */
export function teachGuide({ centre, deviation, lessons }: Guide, draw: Lanes): void {
  for (let lane = 0; lane < LANES; lane++) {
    const rate = 2 / Math.max(3, ++lessons[lane] - FORGOTTEN_LESSONS);
    deviation[lane] += rate * (Math.abs(draw[lane] - centre[lane]) - deviation[lane]);
    centre[lane] += rate * (draw[lane] - centre[lane]);
  }
}

export function isTaught({ lessons }: Guide): boolean {
  return lessons[0] >= ENOUGH_LESSONS;
}

const trial = new Float64Array(LANES);
const density = new Float64Array(LANES);
const threshold = new Float64Array(LANES);
const own = new Float64Array(LANES);
const tried = new Float64Array(LANES);
const low = new Float64Array(LANES);
const high = new Float64Array(LANES);

function standardised({ centre, deviation }: Guide, lane: number, value: number): number {
  return (value - centre[lane]) / (SCALE_PER_DEVIATION * deviation[lane]);
}

/** 2u − 1, for the quantile u at which t lies. */
function placeOf(t: number): number {
  return t / Math.sqrt(2 + t * t);
}

function logGuideDensity(t: number): number {
  return -1.5 * Math.log(2 + t * t);
}

/**
 * Moves `point` in place, within an interval of this `width` placed at random around it: the guide's own tails reach
 * where a density is only rounding errors. The last evaluation of `logDensity` is at the new point in both lanes.
 */
export function quantileSlice(random: Random, point: Lanes, width: Lanes, guide: Guide, logDensity: LogDensity): void {
  logDensity(point, density);
  for (let round = 0; round < ROUNDS; round++) sliceOnce(random, point, width, guide, logDensity);
}

/** Needs `density` at the point, and leaves it at the new one. */
function sliceOnce(random: Random, point: Lanes, width: Lanes, guide: Guide, logDensity: LogDensity): void {
  for (let lane = 0; lane < LANES; lane++) {
    if (!Number.isFinite(density[lane])) throw numericalFailure();
    const t = standardised(guide, lane, point[lane]);
    threshold[lane] = density[lane] - logGuideDensity(t) + Math.log(random.uniform(lane));
    const start = point[lane] - width[lane] * random.uniform(lane);
    own[lane] = placeOf(t);
    low[lane] = placeOf(standardised(guide, lane, start));
    high[lane] = placeOf(standardised(guide, lane, start + width[lane]));
  }

  for (let pending = (1 << LANES) - 1; pending;) {
    for (let lane = 0; lane < LANES; lane++) {
      if (!(pending & (1 << lane))) continue;
      const place = (tried[lane] = low[lane] + (high[lane] - low[lane]) * random.uniform(lane));
      const t = place * Math.sqrt(2 / ((1 - place) * (1 + place)));
      const hasClosed = !(place > low[lane] && place < high[lane]);
      trial[lane] = hasClosed ? point[lane] : guide.centre[lane] + SCALE_PER_DEVIATION * guide.deviation[lane] * t;
    }
    logDensity(trial, density);
    for (let lane = 0; lane < LANES; lane++) {
      const height = density[lane] - logGuideDensity(standardised(guide, lane, trial[lane]));
      if (height >= threshold[lane] || trial[lane] === point[lane]) pending &= ~(1 << lane);
      else if (tried[lane] < own[lane]) low[lane] = tried[lane];
      else high[lane] = tried[lane];
    }
  }
  for (let lane = 0; lane < LANES; lane++) point[lane] = trial[lane];
}
