// A Metropolis move of a vector, proposed by preconditioned Crank–Nicolson Langevin (Cotter et al., 2013):
//
//   δ = (1 − √(1 − s²)) S⁻¹∇ + s S^−½ z
//
// With s = 1 on a Gaussian of precision S it is an independent draw. Warm-up lowers s as far as the target demands.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import { triangle } from '../../math/packed.js';
import type { Random } from '../../random/random.js';

/** Only in warm-up may a move tune itself. To find a start, it climbs with no noise. */
export type Mode = 'sample' | 'adapt' | 'climb';

export interface Langevin {
  size: number;
  /** S, which the caller fills in, and the gradient, as views of one packed system. */
  system: Lanes;
  matrix: Lanes;
  gradient: Lanes;
  /** δ, with one more element that stays 0. */
  move: Lanes;
  whitened: Lanes;
  factor: Lanes;
  noRidge: Lanes;
  out: Lanes;
}

const TARGET_ACCEPTANCE = 0.6;
const ADAPTATION_RATE = 0.1;
/** Now and then a short step, which gets out of the places where the target is much steeper than S. */
const SHORT_STEP_CHANCE = 0.1;
const SHORT_STEP = 0.25;

export function createLangevin(arena: Arena, size: number): Langevin {
  const system = arena.lanes(triangle(size + 1));
  return {
    size,
    system,
    matrix: system.subarray(0, LANES * triangle(size)),
    gradient: system.subarray(LANES * triangle(size), -LANES),
    move: arena.lanes(size + 1),
    whitened: arena.lanes(size),
    factor: arena.lanes(triangle(size + 1)),
    noRidge: arena.lanes(size),
    out: arena.lanes(1),
  };
}

const [before, drifts, spreads, forward] = Array.from({ length: 4 }, () => new Float64Array(LANES));

/**
 * `evaluate` returns the log density at the current point, or at that point plus `move`, and writes the gradient there.
 * Returns a bit for each lane that accepted; the others have their `move` set to 0.
 */
export function langevinMove(
  { kernels, random }: { kernels: Kernels; random: Random },
  { size, system, move, whitened, factor, noRidge, out }: Langevin,
  step: Lanes,
  mode: Mode,
  evaluate: (isMoved: boolean) => Lanes,
): number {
  // The last row of the factor is L⁻¹∇.
  const pulls = LANES * triangle(size);
  before.set(evaluate(false));
  kernels.eliminate(size, size, system, noRidge, factor, out);
  random.fillNormal(whitened);
  for (let lane = 0; lane < LANES; lane++) {
    spreads[lane] = mode === 'climb' ? 0 : step[lane] * (random.uniform(lane) < SHORT_STEP_CHANCE ? SHORT_STEP : 1);
    drifts[lane] = mode === 'climb' ? step[lane] : 1 - Math.sqrt(1 - spreads[lane] ** 2);
    forward[lane] = 0;
    for (let i = lane; i < whitened.length; i += LANES) {
      forward[lane] -= 0.5 * whitened[i] ** 2;
      whitened[i] = drifts[lane] * factor[pulls + i] + spreads[lane] * whitened[i];
      move[i] = whitened[i] - factor[pulls + i];
    }
  }
  kernels.backSubstitute(size, factor, move);

  const after = evaluate(true);
  kernels.eliminate(size, size, system, noRidge, factor, out);
  let accepted = 0;
  for (let lane = 0; lane < LANES; lane++) {
    let backward = 0;
    for (let i = lane; i < whitened.length; i += LANES)
      backward -= 0.5 * ((whitened[i] + drifts[lane] * factor[pulls + i]) / spreads[lane]) ** 2;
    const gain = after[lane] - before[lane];
    const chance = (mode === 'climb' ? Number(gain >= 0) : Math.min(1, Math.exp(gain + backward - forward[lane]))) || 0;
    if (random.uniform(lane) < chance) accepted |= 1 << lane;
    else for (let i = lane; i < move.length; i += LANES) move[i] = 0;

    if (mode === 'climb') step[lane] = Math.min(1, step[lane] * (chance ? 2 : 0.25));
    if (mode === 'adapt')
      step[lane] = Math.min(1, step[lane] * Math.exp(ADAPTATION_RATE * (chance - TARGET_ACCEPTANCE)));
  }
  return accepted;
}
