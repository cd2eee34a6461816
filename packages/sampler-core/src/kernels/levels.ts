// The moves of levels that have an intercept a and nothing else, under a prior of precision τ.
import type { Lanes } from './lanes.js';

/** Effects, with the log likelihood ℓ of each level's rows and its slope g there. */
export interface Point {
  effects: readonly Lanes[];
  logLikelihood: Lanes;
  gradient: readonly Lanes[];
}

/** The likelihood's stand-in h a − ½ H a². With it a level has the precision P = H + τ. The skew T is H's slope in a. */
interface Surrogate {
  curvature: readonly Lanes[];
  pull: readonly Lanes[];
  skew: Lanes;
}

/** A level steps by (drift · u + spread · z)/√P, where z is normal and u is (g − τa)/√P held within ±limit. */
export interface LevelStep {
  drift: number;
  spread: number;
  limit: number;
}

/** What an offer leaves for its judgement: √P times each step, 1/√P, and the first half of the log acceptance ratio. */
interface OfferRoom {
  steps: Lanes;
  deviations: Lanes;
  score: Lanes;
}

export interface LevelKernels {
  /** `room.steps` holds z beforehand. */
  offerLevels(current: Point, curvature: Lanes, precision: Lanes, step: LevelStep, room: OfferRoom, offer: Lanes): void;
  /** Each level whose Metropolis ratio is above its uniform takes its offer, with the sums there. It uses the score up. */
  judgeLevels(offered: Point, precision: Lanes, step: LevelStep, room: OfferRoom, uniforms: Lanes, kept: Point): void;
  /**
   * `ends` is (τ, τ′, δ). A level has the mean m = (h + ½ δH)/P before and m′ = (h − ½ δH)/P′ after, and z = √P (a − m).
   * With no skew, z′ = z. Skew bends z as it bends the level's posterior, to first order:
   *
   *   z′ − z = −k (zz′ + 1) − c (z + z′)      k = ½ T (1/√P′ − 1/√P)/√(PP′)      c = ¼ T (m′ − m + δ)/√(PP′)
   *
   * The opposite move negates k and c, and so leads exactly back. `out` becomes Σ log |dz′/dz|.
   */
  carryAlongCurve(effects: Lanes, surrogate: Surrogate, ends: Lanes, offer: Lanes, out: Lanes): void;
  /**
   * `out` becomes the log density along that curve, without the bend's Jacobian, and its slopes in δ and τ with it.
   * For m = h/P, s = (g − τa)/P, b = 1 + Ps (a − m) and t = ½ T/P², they are:
   *
   *   Σ ℓ − ½ τa² − ½ log P      Σ g − sH − tτb      −½ Σ 1/P + a² + s (a + m) − t (s + a − m + b (a + m))
   */
  sumAlongCurve(point: Point, surrogate: Surrogate, precision: Lanes, out: Lanes): void;
}
