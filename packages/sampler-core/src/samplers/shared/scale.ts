// A standard deviation σ with its prior, and the ways to draw it.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Lanes } from '../../kernels/kernels.js';
import { logScaleDensity, type Prior } from '../../priors/prior.js';
import { drawGamma, type Random } from '../../random/random.js';
import { createGuide, isTaught, quantileSlice, teachGuide, type Guide } from './quantile-slice.js';
import { slice, WIDEST_SLICE, type LogDensity, type SliceEffort } from './slice.js';

export interface Scale {
  prior: Prior;
  /** The prior of log σ is cut off below this. */
  least: number;
  logScale: Lanes;
  /** τ = 1/σ², kept in step with `logScale`. */
  precision: Lanes;
  /** Each kind of move has a conditional of its own width. */
  sliceWidth: Lanes;
  shiftWidth: Lanes;
  tradeWidth: Lanes;
  guide: Guide;
}

/** Returns the log likelihood of each lane under the current precisions. */
export type LogLikelihood = () => Lanes;

/** In standard units. It keeps precisions finite, and no proper posterior has mass beyond it. */
const MAX_LOG_SCALE = 150;

export function createScale(arena: Arena, prior: Prior, least = -MAX_LOG_SCALE): Scale {
  const width = (): Lanes => arena.broadcast([WIDEST_SLICE]);
  return {
    prior,
    least,
    logScale: arena.lanes(1),
    precision: arena.lanes(1),
    sliceWidth: width(),
    shiftWidth: width(),
    tradeWidth: width(),
    guide: createGuide(arena),
  };
}

export function setScale(scale: Scale, lane: number, logScale: number): void {
  scale.logScale[lane] = logScale;
  scale.precision[lane] = Math.exp(-2 * logScale);
}

export function isFree({ prior }: Scale): boolean {
  return prior.kind !== 'constant';
}

export function logScalePrior({ prior, least, logScale }: Scale, lane: number): number {
  return logScale[lane] < least || logScale[lane] > MAX_LOG_SCALE ? -Infinity : logScaleDensity(prior, logScale[lane]);
}

/** Within `range` e-folds of `typical`, or of the prior's own scale where that is far smaller. */
export function disperseScale(scale: Scale, random: Random, typical: number, range: number): void {
  const { prior } = scale;
  const priorScale = 'scale' in prior ? prior.scale + ('mean' in prior ? Math.max(0, prior.mean) : 0) : Infinity;
  for (let lane = 0; lane < LANES; lane++) {
    const dispersed = Math.log(Math.min(typical, 10 * priorScale)) + range * (2 * random.uniform(lane) - 1);
    setScale(scale, lane, prior.kind === 'constant' ? Math.log(prior.value) : dispersed);
  }
}

const point = new Float64Array(LANES);

function posteriorOf(scale: Scale, logLikelihood: LogLikelihood): LogDensity {
  return (logScale, out) => {
    for (let lane = 0; lane < LANES; lane++) setScale(scale, lane, logScale[lane]);
    const likelihood = logLikelihood();
    for (let lane = 0; lane < LANES; lane++) out[lane] = likelihood[lane] + logScalePrior(scale, lane);
  };
}

/** For a likelihood with the levels integrated out, under which a scale's conditional changes little from sweep to sweep. */
export function drawCollapsedScale(scale: Scale, random: Random, adapts: boolean, logLikelihood: LogLikelihood): void {
  if (!isFree(scale)) return;
  point.set(scale.logScale);
  const logDensity = posteriorOf(scale, logLikelihood);
  if (!adapts && isTaught(scale.guide)) return quantileSlice(random, point, scale.sliceWidth, scale.guide, logDensity);
  slice(random, point, scale.sliceWidth, adapts, logDensity);
  if (adapts) teachGuide(scale.guide, point);
}

export function sliceScale(
  scale: Scale,
  random: Random,
  adapts: boolean,
  logLikelihood: LogLikelihood,
  effort: SliceEffort & { width?: Lanes } = {},
): void {
  if (!isFree(scale)) return;
  point.set(scale.logScale);
  slice(random, point, effort.width ?? scale.sliceWidth, adapts, posteriorOf(scale, logLikelihood), effort);
}

const logRadius = new Float64Array(LANES);

/**
 * Trades variance between two scales whose sum the data know better than their split: it holds σ₁² + σ₂² = R² and
 * draws log(σ₁/σ₂). The map from (log σ₁, log σ₂) to (log R, log(σ₁/σ₂)) has unit Jacobian.
 */
export function tradeScales(
  first: Scale,
  second: Scale,
  random: Random,
  adapts: boolean,
  logLikelihood: LogLikelihood,
): void {
  if (!isFree(first) || !isFree(second)) return;
  const logStretch = (logRatio: number): number => 0.5 * Math.log1p(Math.exp(2 * logRatio));
  for (let lane = 0; lane < LANES; lane++) {
    point[lane] = first.logScale[lane] - second.logScale[lane];
    logRadius[lane] = second.logScale[lane] + logStretch(point[lane]);
  }
  slice(random, point, first.tradeWidth, adapts, (logRatio, out) => {
    for (let lane = 0; lane < LANES; lane++) {
      setScale(second, lane, logRadius[lane] - logStretch(logRatio[lane]));
      setScale(first, lane, second.logScale[lane] + logRatio[lane]);
    }
    const likelihood = logLikelihood();
    for (let lane = 0; lane < LANES; lane++)
      out[lane] = likelihood[lane] + logScalePrior(first, lane) + logScalePrior(second, lane);
  });
}

const likelihood = new Float64Array(LANES);
const GAMMA_OF_FLAT = { shape: -0.5, rate: 0 };

/**
 * σ given `count` normal values whose squares sum to `squares`. A flat prior gives τ ~ Gamma((count − 1)/2,
 * squares/2), a gamma prior is conjugate too, and all others are sliced.
 */
export function drawScaleGivenSquares(
  scale: Scale,
  random: Random,
  adapts: boolean,
  count: number,
  squares: Lanes,
): void {
  const { prior } = scale;
  if (prior.kind === 'flat' || prior.kind === 'gamma_precision') {
    const { shape, rate } = prior.kind === 'flat' ? GAMMA_OF_FLAT : prior;
    for (let lane = 0; lane < LANES; lane++) {
      const precision = drawGamma(random, lane, shape + count / 2) / (rate + squares[lane] / 2);
      setScale(scale, lane, -0.5 * Math.log(precision));
    }
    return;
  }
  sliceScale(
    scale,
    random,
    adapts,
    () => {
      for (let lane = 0; lane < LANES; lane++) {
        likelihood[lane] = -count * scale.logScale[lane] - 0.5 * scale.precision[lane] * squares[lane];
      }
      return likelihood;
    },
    { rounds: 2 },
  );
}
