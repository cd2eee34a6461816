// The free standard deviations and partial correlations of one factor, with sigma where it is drawn beside them.
//
// A slice of one coordinate takes about eight evaluations, and crawls where coordinates are correlated. An elliptical
// slice moves them all in about two, once warm-up has learnt their shape. Single slices go on in turn beside it, so a
// shape that was learnt badly, or a posterior that has no such shape, costs time and never holds a chain still.
// With hundreds of levels the posterior is nearly Gaussian, and a jump to a draw from that Gaussian takes one evaluation.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { Random } from '../../../random/random.js';
import { logPartialPrior, slicePartial, type Covariance, type PartialCorrelation } from '../../shared/covariance.js';
import { isFree, logScalePrior, setScale, sliceScale, type LogLikelihood, type Scale } from '../../shared/scale.js';
import type { LogDensity } from '../../shared/slice.js';
import { createEllipse, jumpToReference, learnEllipse, observePoint, setShape, sliceEllipse } from './ellipse.js';
import type { Ellipse } from './ellipse.js';
import { laplaceAt } from './laplace.js';

export interface JointScales {
  scales: Scale[];
  partials: PartialCorrelation[];
  /** Sigma, if it is among the scales. */
  residual: Scale | null;
  /** Null with too few coordinates to need it, or too many to learn it. */
  ellipse: Ellipse | null;
  point: Lanes;
  /** How many single slices go with the ellipse in each `CYCLE` sweeps. */
  singles: number;
  /** The sweeps that have adapted, the coordinate whose turn is next, the slices that are due times `CYCLE`, and 1 while it jumps. */
  counts: Int32Array;
  /** The jumps' mean chance of acceptance, summed over the sweeps of a window. */
  chances: Float64Array;
}

const [ADAPTED, NEXT, DUE, JUMPING] = [0, 1, 2, 3];
const CYCLE = 16;
/** In sweeps of warm-up. The first are far from the posterior, and each later window gives a shape of its own. */
const SETTLED = 12;
const WINDOW_ENDS = [40, 100];
const MAX_ELLIPSE_SIZE = 40;
const JUMPS = {
  /** One alone is sliced as cheaply, and the curvature of many costs too much. */
  coordinates: { least: 2, most: 11 },
  /** A coordinate's standard deviation. */
  widest: 0.2,
  /** Of the variance, since the reference has heavy tails. */
  narrowing: 0.9,
  /** They are judged after so many sweeps, and end unless their mean chance was this high. */
  window: 8,
  leastChance: 0.6,
  /** Single slices in each cycle. */
  singles: 2,
};
const EVALUATIONS_PER_SLICE = 8;
/** In nanoseconds: an evaluation, besides its kernel. */
const OVERHEAD = 400;
/** The share of a sweep's cost that single slices may add. Whatever they cost, each coordinate has two in a cycle. */
const SINGLES_SHARE = 0.07;

/** `costs` are of the likelihood and of a whole sweep, in nanoseconds. */
export function createJointScales(
  arena: Arena,
  covariance: Covariance,
  sigma: Scale | null,
  costs: { evaluation: number; sweep: number },
): JointScales {
  const residual = sigma && isFree(sigma) ? sigma : null;
  const scales = [...(residual ? [residual] : []), ...covariance.scales.filter(isFree)];
  const partials = covariance.runs.flatMap((run) => run.partials).filter(({ power }) => power !== null);
  const size = scales.length + partials.length;
  const affordable = (SINGLES_SHARE * costs.sweep) / (EVALUATIONS_PER_SLICE * (OVERHEAD + costs.evaluation));
  return {
    scales,
    partials,
    residual,
    ellipse: size > 0 && size <= MAX_ELLIPSE_SIZE ? createEllipse(arena, size) : null,
    point: arena.lanes(size),
    singles: Math.ceil(Math.min(CYCLE * size, Math.max(CYCLE * affordable, 2 * size))),
    counts: arena.integers(4),
    chances: arena.doubles(1),
  };
}

function readPoint({ scales, partials, point }: JointScales): Lanes {
  for (let i = 0; i < point.length; i++) {
    const coordinate = i >> 1;
    point[i] = (scales.at(coordinate)?.logScale ?? partials[coordinate - scales.length].value)[i & 1];
  }
  return point;
}

function writePoint({ scales, partials }: JointScales, point: Lanes): void {
  for (let i = 0; i < point.length; i++) {
    const coordinate = i >> 1;
    if (coordinate < scales.length) setScale(scales[coordinate], i & 1, point[i]);
    else partials[coordinate - scales.length].value[i & 1] = point[i];
  }
}

function densityOf(joint: JointScales, logLikelihood: LogLikelihood): LogDensity {
  return (point, out) => {
    writePoint(joint, point);
    const likelihood = logLikelihood();
    for (let lane = 0; lane < LANES; lane++) {
      out[lane] = likelihood[lane];
      for (const scale of joint.scales) out[lane] += logScalePrior(scale, lane);
      for (const partial of joint.partials) out[lane] += logPartialPrior(partial, lane);
    }
  };
}

/** Moves the reference the share `rate` of the way to Laplace's approximation. False unless that is narrow in both lanes. */
function matchCurvature(joint: JointScales, ellipse: Ellipse, rate: number, logDensity: LogDensity): boolean {
  const point = readPoint(joint);
  const gaussians = laplaceAt(rate < 1 ? ellipse.centre : point, logDensity);
  writePoint(joint, point);
  return gaussians.every((gaussian, lane) => {
    if (!gaussian?.covariance.every((row, r) => row[r] < JUMPS.widest ** 2)) return false;
    gaussian.mean.forEach(
      (mean, r) => (ellipse.centre[LANES * r + lane] += rate * (mean - ellipse.centre[LANES * r + lane])),
    );
    setShape(ellipse, lane, (r, c) => JUMPS.narrowing * gaussian.covariance[r][c]);
    return true;
  });
}

/** After a sweep of warm-up. Jumps get one trial, which goes on while enough of them are accepted. */
function learn(joint: JointScales, ellipse: Ellipse, logDensity: LogDensity): void {
  const { counts, chances } = joint;
  const adapted = ++counts[ADAPTED];
  if (adapted > SETTLED) observePoint(ellipse, readPoint(joint));
  let isDue = WINDOW_ENDS.includes(adapted);
  if (adapted === JUMPS.window) {
    const { least, most } = JUMPS.coordinates;
    counts[JUMPING] = Number(
      ellipse.size >= least && ellipse.size <= most && matchCurvature(joint, ellipse, 1, logDensity),
    );
  } else if (counts[JUMPING] && adapted % JUMPS.window === 0) {
    const rate = Math.max(1 / 3, JUMPS.window / adapted);
    counts[JUMPING] = Number(
      chances[0] > JUMPS.leastChance * JUMPS.window && matchCurvature(joint, ellipse, rate, logDensity),
    );
    chances[0] = 0;
    isDue ||= adapted >= WINDOW_ENDS[0];
  }
  if (isDue && !counts[JUMPING] && ellipse.count[0] >= WINDOW_ENDS[0] - SETTLED) learnEllipse(ellipse);
}

export function drawJointScales(
  joint: JointScales,
  random: Random,
  adapts: boolean,
  logLikelihood: LogLikelihood,
): void {
  const { scales, partials, ellipse, counts } = joint;
  const size = scales.length + partials.length;
  const hasShape = ellipse !== null && counts[ADAPTED] >= WINDOW_ENDS[0];
  const singles = counts[JUMPING] ? JUMPS.singles : hasShape ? joint.singles : CYCLE * size;
  for (counts[DUE] += singles; counts[DUE] >= CYCLE; counts[DUE] -= CYCLE) {
    const coordinate = counts[NEXT];
    counts[NEXT] = (coordinate + 1) % size;
    if (coordinate < scales.length) sliceScale(scales[coordinate], random, adapts, logLikelihood);
    else slicePartial(partials[coordinate - scales.length], random, adapts, logLikelihood);
  }
  if (!ellipse) return;

  const [point, rounds, logDensity] = [readPoint(joint), 2 + Math.floor(size / 4), densityOf(joint, logLikelihood)];
  if (counts[JUMPING]) joint.chances[0] += jumpToReference(ellipse, random, point, rounds, logDensity);
  else if (hasShape) sliceEllipse(ellipse, random, point, rounds, logDensity);
  writePoint(joint, point);
  if (adapts) learn(joint, ellipse, logDensity);
}
