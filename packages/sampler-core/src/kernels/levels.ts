// The moves of levels that have an intercept a and nothing else, under a prior of precision τ.
import type { Lanes } from './lanes.js';

/** Effects, with the log likelihood ℓ of each level's rows and its slope g there. */
export interface Point {
  effects: readonly Lanes[];
  logLikelihood: Lanes;
  gradient: readonly Lanes[];
}

/** The likelihood's stand-in h a − ½ H a². With it a level has the precision P = H + τ. */
export interface Surrogate {
  curvature: readonly Lanes[];
  pull: readonly Lanes[];
}

/** A level steps by (drift · u + spread · z)/√P, where z is normal and u is (g − τa)/√P held within ±limit. */
export interface LevelStep {
  drift: number;
  spread: number;
  limit: number;
}

/** What an offer leaves for its judgement: √P times each step, 1/√P, and the first half of the log acceptance ratio. */
export interface OfferRoom {
  steps: Lanes;
  deviations: Lanes;
  score: Lanes;
}

export interface LevelKernels {
  /** `room.steps` holds z beforehand. */
  offerLevels(current: Point, curvature: Lanes, precision: Lanes, step: LevelStep, room: OfferRoom, offer: Lanes): void;
  /** Each level whose Metropolis ratio is above its uniform takes its offer, with the sums there. It uses the score up. */
  judgeLevels(offered: Point, precision: Lanes, step: LevelStep, room: OfferRoom, uniforms: Lanes, kept: Point): void;
  /** `ends` is (τ, τ′, δ). The offer has √P′ (a′ − (h − ½ δH)/P′) = √P (a − (h + ½ δH)/P). */
  carryAlongCurve(effects: Lanes, surrogate: Surrogate, ends: Lanes, offer: Lanes): void;
  /**
   * With s = (g − τa)/P, `out` becomes the log density along that curve and its slopes in δ and τ:
   *
   *   Σ ℓ − ½ τa² − ½ log P      Σ g − sH      −½ Σ 1/P + a² + s (a + h/P)
   */
  sumAlongCurve(point: Point, surrogate: Surrogate, precision: Lanes, out: Lanes): void;
}
