// The free standard deviations and partial correlations of one factor, with sigma where it is drawn beside them.
//
// A slice of one coordinate takes about eight evaluations, and crawls where coordinates are correlated. An elliptical
// slice moves them all in about two, once warm-up has learnt their shape. Single slices go on in turn beside it, so a
// shape that was learnt badly, or a posterior that has no such shape, costs time and never holds a chain still.
import type { Arena } from '../../../kernels/arena.js';
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { Random } from '../../../random/random.js';
import { logPartialPrior, slicePartial, type Covariance, type PartialCorrelation } from '../../shared/covariance.js';
import { isFree, logScalePrior, setScale, sliceScale, type LogLikelihood, type Scale } from '../../shared/scale.js';
import { createEllipse, learnEllipse, observePoint, sliceEllipse, type Ellipse } from './ellipse.js';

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
  /** The sweeps that have adapted, the coordinate whose turn is next, and the slices that are due, times `CYCLE`. */
  counts: Int32Array;
}

const [ADAPTED, NEXT, DUE] = [0, 1, 2];
const CYCLE = 16;
/** In sweeps of warm-up. The first are far from the posterior, and each later window gives a shape of its own. */
const SETTLED = 12;
const WINDOW_ENDS = [40, 100];
const MAX_ELLIPSE_SIZE = 40;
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
    counts: arena.integers(3),
  };
}

function readPoint({ scales, partials, point }: JointScales): Lanes {
  for (let i = 0; i < point.length; i++) {
    const coordinate = i >> 1;
    point[i] = (scales.at(coordinate)?.logScale ?? partials[coordinate - scales.length].value)[i & 1];
  }
  return point;
}

function sliceJointly(joint: JointScales, ellipse: Ellipse, random: Random, logLikelihood: LogLikelihood): void {
  const { scales, partials } = joint;
  const rounds = 2 + Math.floor(ellipse.size / 4);
  sliceEllipse(ellipse, random, readPoint(joint), rounds, (point, out) => {
    for (let lane = 0; lane < LANES; lane++) {
      let i = lane;
      out[lane] = 0;
      for (const scale of scales) {
        setScale(scale, lane, point[i]);
        out[lane] += logScalePrior(scale, lane);
        i += LANES;
      }
      for (const partial of partials) {
        partial.value[lane] = point[i];
        out[lane] += logPartialPrior(partial, lane);
        i += LANES;
      }
    }
    const likelihood = logLikelihood();
    for (let lane = 0; lane < LANES; lane++) out[lane] += likelihood[lane];
  });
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
  for (counts[DUE] += hasShape ? joint.singles : CYCLE * size; counts[DUE] >= CYCLE; counts[DUE] -= CYCLE) {
    const coordinate = counts[NEXT];
    counts[NEXT] = (coordinate + 1) % size;
    if (coordinate < scales.length) sliceScale(scales[coordinate], random, adapts, logLikelihood);
    else slicePartial(partials[coordinate - scales.length], random, adapts, logLikelihood);
  }
  if (hasShape) sliceJointly(joint, ellipse, random, logLikelihood);

  if (!adapts || !ellipse) return;
  if (++counts[ADAPTED] > SETTLED) observePoint(ellipse, readPoint(joint));
  if (WINDOW_ENDS.includes(counts[ADAPTED])) learnEllipse(ellipse);
}
