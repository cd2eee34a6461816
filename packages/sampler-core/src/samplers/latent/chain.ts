// A latent term in a pair of chains. It adds Σ_k λ_k (U_k V_k − m_k n_k) to a row whose levels have the vectors U and V,
// where U ~ N(m, I), V ~ N(n, I) and the means m and n are standard normal. With u = U − m and v = V − n that is
//
//   Σ λ u v + Σ λ n u + Σ λ m v
//
// The first sum is the term as it is reported, with the deviation ‖λ‖. The other two are reported in the intercepts.
import type { Arena } from '../../kernels/arena.js';
import type { RunPart } from '../../kernels/crew/parts.js';
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import { GRAM_TILE_ROWS, gramWidth } from '../../kernels/latent.js';
import { triangle } from '../../math/packed.js';
import { POPULATION_ROWS } from '../../model/covariates/latent-encoding.js';
import type { Location } from '../../model/fixed-effects.js';
import type { Prior } from '../../priors/prior.js';
import type { Random } from '../../random/random.js';
import { createLangevin, type Langevin } from '../link/langevin.js';
import { createScale, type Scale } from '../shared/scale.js';

/** Levels are numbered as the engine holds them. */
export interface SideDesign {
  factor: number;
  levels: number;
  /** Where its intercepts are among the model's effects. Null if it has slopes, and the term leaves it alone. */
  effect: number | null;
  /** Whether the other side's intercepts can take up a mean of these vectors. If not, that mean is 0. */
  hasMean: boolean;
}

export interface Design {
  rank: number;
  /** Of ‖λ‖. */
  prior: Prior;
  /** The precisions 1/λ_k², as shares of their sum, are Dirichlet with this concentration. */
  concentration: number;
  sides: SideDesign[];
  /** 0, 1, … for as many as the larger side has levels. */
  counting: Int32Array;
  /** Pairs of levels whose predictions are traced. */
  probes: number[][];
  hasIntercept: boolean;
  /** Among the model's parameters: the first standard deviation, the term's own, and the end of them all. */
  places: { scales: number; own: number; end: number };
}

export interface SideState {
  /** Followed by a vector of zeros, for padding to point at. */
  vectors: Lanes;
  mean: Lanes;
  /** The intercepts as they are reported. */
  totals: Lanes;
  /** Sums over the levels of products of (1, U, own intercept), packed. Of the intercepts' squares it may be stale. */
  moments: Lanes;
}

export interface State {
  sides: SideState[];
  /** How many have ended. */
  sweeps: Int32Array;
  /** λ, whose signs mean nothing. */
  scales: Lanes;
  /** ‖λ‖, while it is being started or sliced. */
  total: Scale;
  scaleMove: { langevin: Langevin; step: Lanes };
  /** The rest is room: for all vectors and the population's rows, and for one level. */
  published: Lanes;
  tile: Lanes;
  matrix: Lanes;
  constant: Lanes;
}

/** A level's own intercepts, and the standard deviation of their prior. */
export interface Intercepts {
  effects: Lanes;
  scale: Scale;
}

export interface Chain {
  design: Design;
  state: State;
  kernels: Kernels;
  random: Random;
  /** By side. */
  intercepts: (Intercepts | null)[];
}

/** The model's intercept is the first of `values`. */
export interface FixedIntercept {
  values: Lanes;
  thresholds: Lanes | null;
  locations: readonly Location[];
}

/** What the term needs of the engine that draws the rest of the model. */
export interface Host {
  intercept: FixedIntercept | null;
  /** Draws each side's vectors and intercepts, and after each λ unless it is held. It leaves both sides' `moments`. */
  drawSides(adaptation: number | null): void;
  /** Takes in the term, and whatever it has done to the intercepts. */
  receive(): void;
  /** Follows the first `receive`. */
  start?(): void;
  runPart?: RunPart;
}

/** Until the vectors have found the data's pattern, the data would only pull λ to 0. */
const HELD_SWEEPS = 20;

export function holdsScales(adaptation: number | null): boolean {
  return adaptation !== null && adaptation < HELD_SWEEPS;
}

export function createState(arena: Arena, { rank, prior, sides }: Design): State {
  const width = gramWidth(rank);
  return {
    sides: sides.map(({ levels }) => ({
      vectors: arena.lanes((levels + 1) * rank).subarray(0, LANES * levels * rank),
      mean: arena.lanes(rank),
      totals: arena.lanes(levels),
      moments: arena.lanes(triangle(width)),
    })),
    sweeps: arena.integers(1),
    scales: arena.lanes(rank),
    total: createScale(arena, prior),
    scaleMove: { langevin: createLangevin(arena, rank), step: arena.broadcast([1]) },
    published: arena.lanes((sides[0].levels + sides[1].levels + POPULATION_ROWS) * rank),
    tile: arena.lanes(GRAM_TILE_ROWS * width),
    matrix: arena.lanes(rank * (rank + 1)),
    constant: arena.lanes(1),
  };
}

/** −Σ λ m n, in the state's room for it. */
export function constantOf({ state: { scales, sides, constant } }: Chain): Lanes {
  constant.fill(0);
  for (let i = 0; i < scales.length; i++) constant[i & 1] -= scales[i] * sides[0].mean[i] * sides[1].mean[i];
  return constant;
}

/** λ ∘ n, the slopes of a side's reported intercepts on its u. */
export function leanOf({ state: { scales, sides } }: Chain, side: number): Lanes {
  return scales.map((scale, i) => scale * sides[1 - side].mean[i]);
}

export function squaredLength(vector: Lanes, lane: number): number {
  let total = 0;
  for (let i = lane; i < vector.length; i += LANES) total += vector[i] ** 2;
  return total;
}

export function smallerSide({ sides }: Design): number {
  return Number(sides[1].levels < sides[0].levels);
}

export function measureSide({ design, state, kernels, intercepts }: Chain, side: number): void {
  const { vectors, moments } = state.sides[side];
  const rows = { rank: design.rank, codes: design.counting, vectors };
  const range = { first: 0, count: design.sides[side].levels };
  kernels.gram(rows, range, null, intercepts[side]?.effects ?? null, { tile: state.tile, system: moments });
}

/** Leaves λ ∘ the vectors of the side with fewer levels in the state's `published`, and returns that side. */
export function scaleSmallerSide({ design, state, kernels }: Chain): number {
  const smaller = smallerSide(design);
  kernels.rescale(state.scales, null, state.sides[smaller].vectors, state.published);
  return smaller;
}

/** target = base + factors · (vector − origin) for each of a side's levels, as a dot product. */
export function addProjections(
  chain: Chain,
  side: number,
  factors: Lanes,
  origin: Lanes,
  base: Lanes,
  target: Lanes,
): void {
  const { design, state, kernels } = chain;
  const { rank, counting } = design;
  const constant = state.constant.fill(0);
  state.matrix.set(factors);
  for (let i = 0; i < factors.length; i++) constant[i & 1] -= factors[i] * origin[i];
  const rows = { rank, codes: counting, vectors: state.sides[side].vectors };
  const range = { first: 0, count: design.sides[side].levels };
  kernels.dots({ codes: null, vectors: state.matrix }, rows, range, constant, base, target);
}
