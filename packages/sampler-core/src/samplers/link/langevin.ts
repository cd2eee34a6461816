// A Metropolis move of a vector, proposed by preconditioned Crank–Nicolson Langevin (Cotter et al., 2013):
//
//   δ = (1 − cos φ) S⁻¹∇ + sin φ S^−½ z
//
// On a Gaussian of precision S a right angle gives an independent draw, and a wider one a draw on the far side of the
// mean. Warm-up narrows φ as far as the target demands.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import type { Random } from '../../random/random.js';

/** Only in warm-up may a move tune itself. To find a start, it climbs with no noise. */
export type Mode = 'sample' | 'adapt' | 'climb';

interface Manner {
  /** Now and then a short step, which gets out of the places where the target is much steeper than S. */
  shortChance: number;
  /** Of the noise. A little more than S asks for leaves the target's tails sooner. */
  widening: number;
}

export const MANNERS = {
  cautious: { shortChance: 0.05, widening: 1 },
  nearlyGaussian: { shortChance: 0.02, widening: 1.08 },
} satisfies Record<string, Manner>;

export interface Langevin {
  size: number;
  manner: Manner;
  /** S, which the caller fills in, and the gradient, as views of one packed system. */
  system: Lanes;
  matrix: Lanes;
  gradient: Lanes;
  /** δ, with one more element that stays 0. */
  move: Lanes;
  /** Above 0 in the lanes that accepted the latest move. */
  margin: Lanes;
  /** ∇ᵀS⁻¹∇ where it started. */
  decrement: Lanes;
  whitened: Lanes;
  factor: Lanes;
  noRidge: Lanes;
  out: Lanes;
}

/** φ as a share of a right angle. In a climb it is the share of a Newton step. */
export const WIDEST_STEP = 1.2;
const TARGET_ACCEPTANCE = 0.65;
const ADAPTATION_RATE = 0.1;
const SHORT_STEP = 0.2;
/** In standard deviations. A longer drift would be refused for ever if S were a little wrong. */
const MAX_DRIFT = 4;

export function createLangevin(arena: Arena, size: number, manner: Manner = MANNERS.cautious): Langevin {
  const system = arena.lanes(triangle(size + 1));
  return {
    size,
    manner,
    system,
    matrix: system.subarray(0, LANES * triangle(size)),
    gradient: system.subarray(LANES * triangle(size), -LANES),
    move: arena.lanes(size + 1),
    margin: arena.lanes(1),
    decrement: arena.lanes(1),
    whitened: arena.lanes(size),
    factor: arena.lanes(triangle(size + 1)),
    noRidge: arena.lanes(size),
    out: arena.lanes(1),
  };
}

const [before, drifts, spreads, forward] = Array.from({ length: 4 }, () => new Float64Array(LANES));

function held(pull: number): number {
  return Math.max(-MAX_DRIFT, Math.min(MAX_DRIFT, pull));
}

/**
 * `evaluate` returns the log density at the current point, or at that point plus `move`, and writes the gradient there.
 * A lane that refuses has its `move` set to 0.
 */
export function langevinMove(
  { kernels, random }: { kernels: Kernels; random: Random },
  { size, manner, system, move, margin, decrement, whitened, factor, noRidge, out }: Langevin,
  step: Lanes,
  mode: Mode,
  evaluate: (isMoved: boolean) => Lanes,
): void {
  // The last row of the factor is L⁻¹∇.
  const pulls = LANES * triangle(size);
  const isClimb = mode === 'climb';
  before.set(evaluate(false));
  kernels.eliminate(size, size, system, noRidge, factor, out);
  random.fillNormal(whitened);
  for (let lane = 0; lane < LANES; lane++) {
    const angle = (Math.PI / 2) * step[lane] * (random.uniform(lane) < manner.shortChance ? SHORT_STEP : 1);
    spreads[lane] = isClimb ? 0 : manner.widening * Math.sin(angle);
    drifts[lane] = isClimb ? step[lane] : 1 - Math.cos(angle);
    forward[lane] = decrement[lane] = 0;
    for (let i = lane; i < whitened.length; i += LANES) {
      const pull = factor[pulls + i];
      forward[lane] -= 0.5 * whitened[i] ** 2;
      decrement[lane] += pull * pull;
      whitened[i] = drifts[lane] * (isClimb ? pull : held(pull)) + spreads[lane] * whitened[i];
      move[i] = whitened[i] - pull;
    }
  }
  kernels.backSubstitute(size, factor, move);

  const after = evaluate(true);
  kernels.eliminate(size, size, system, noRidge, factor, out);
  for (let lane = 0; lane < LANES; lane++) {
    let backward = 0;
    for (let i = lane; i < whitened.length; i += LANES)
      backward -= 0.5 * ((whitened[i] + drifts[lane] * held(factor[pulls + i])) / spreads[lane]) ** 2;
    const gain = after[lane] - before[lane];
    const chance = (isClimb ? Number(gain >= 0) : Math.min(1, Math.exp(gain + backward - forward[lane]))) || 0;
    margin[lane] = chance - random.uniform(lane);
    if (margin[lane] <= 0) for (let i = lane; i < move.length; i += LANES) move[i] = 0;

    if (isClimb) step[lane] = Math.min(1, step[lane] * (chance ? 2 : 0.25));
    if (mode === 'adapt')
      step[lane] = Math.min(WIDEST_STEP, step[lane] * Math.exp(ADAPTATION_RATE * (chance - TARGET_ACCEPTANCE)));
  }
}
