// Moves that leave every row's mean unchanged, so that only the priors of the levels count.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import { symmetricEntry } from '../../math/packed.js';
import type { Random } from '../../random/random.js';
import { refreshPrecision, type Covariance } from './covariance.js';
import { copy } from './level-algebra.js';
import { sliceScale, type Scale } from './scale.js';
import type { Shift } from './shift-design.js';

export interface ShiftState {
  /** Sums over components, for each side. */
  fine: Lanes;
  coarse: Lanes;
  /** Room for a value for each level of either side. */
  levels: Lanes;
  out: Lanes;
}

/** One coefficient of a factor's levels, and its prior given the factor's other coefficients. */
export interface Shifted {
  effects: Lanes;
  /** The effects less their prior means. */
  deviations: Lanes;
  precision: Lanes;
  /** Null where `precision` depends on more than this scale. */
  scale: Scale | null;
}

export function createShiftState(arena: Arena, { components, fine }: Shift): ShiftState {
  return {
    fine: arena.lanes(components),
    coarse: arena.lanes(components),
    levels: arena.lanes(fine.componentOfLevel.length),
    out: arena.lanes(1),
  };
}

/**
 * Given a level's other coefficients, coefficient r has the precision Q_rr and deviates from its mean by (Qa)_r/Q_rr.
 * `deviations` is room for those, and `scalar` for one number.
 */
export function shiftedCoefficient(
  kernels: Kernels,
  { effects, covariance }: { effects: readonly Lanes[]; covariance: Covariance },
  r: number,
  deviations: Lanes,
  scalar: Lanes,
): Shifted {
  const scale = covariance.scales[r];
  if (covariance.runs.some(({ start, size }) => start === r && size === 1))
    return { effects: effects[r], deviations: effects[r], precision: scale.precision, scale };

  refreshPrecision(covariance);
  const precision = covariance.precision[symmetricEntry(r, r)];
  copy(kernels, effects[r], deviations);
  effects.forEach((other, c) => {
    const entry = covariance.precision[symmetricEntry(r, c)];
    for (let lane = 0; lane < LANES; lane++) scalar[lane] = entry[lane] / precision[lane];
    if (c !== r) kernels.addMultiple(1, scalar, other, deviations);
  });
  return { effects: effects[r], deviations, precision, scale: null };
}

/**
 * In each component, adds δ to the fine factor's levels and takes it from the coarse one's. With sums s and sizes n,
 * δ ~ N((τ_c s_c − τ_f s_f)/P, 1/P) and P = τ_f n_f + τ_c n_c.
 *
 * A parent's σ is drawn first, with δ integrated out: the parent plus the mean of its n children is N(0, σ² + σ_f²/n).
 */
export function shiftComponents(
  { kernels, random }: { kernels: Kernels; random: Random },
  shift: Shift,
  sums: ShiftState,
  [fine, coarse]: readonly [Shifted, Shifted],
  adapts: boolean,
): void {
  const {
    parentGroups,
    fine: { sizes: fineSizes },
    coarse: { sizes: coarseSizes },
  } = shift;
  kernels.gather(shift.fine.members, fine.deviations, null, sums.fine);
  kernels.gather(shift.coarse.members, coarse.deviations, null, sums.coarse);

  const parentPrecision = parentGroups && coarse.scale ? coarse.scale.precision : coarse.precision;
  if (parentGroups && coarse.scale) {
    const squares = sums.levels;
    kernels.multiply(fineSizes, sums.coarse, squares);
    kernels.addScaled(sums.fine, 1, squares, squares);
    kernels.groupSquares(parentGroups, squares, squares);
    sliceScale(
      coarse.scale,
      random,
      adapts,
      () => {
        kernels.groupLogLikelihood(parentGroups, fineSizes, squares, fine.precision, parentPrecision, sums.out.fill(0));
        return sums.out;
      },
      { width: coarse.scale.shiftWidth },
    );
  }

  const steps = sums.fine;
  for (let i = 0; i < LANES * shift.components; i++) {
    const lane = i & 1;
    const precision = fine.precision[lane] * fineSizes[i] + parentPrecision[lane] * coarseSizes[i];
    const pull = parentPrecision[lane] * sums.coarse[i] - fine.precision[lane] * sums.fine[i];
    steps[i] = pull / precision + random.normal(lane) / Math.sqrt(precision);
  }
  kernels.pick(shift.fine.componentOfLevel, steps, sums.levels);
  kernels.addScaled(fine.effects, 1, sums.levels, fine.effects);
  kernels.pick(shift.coarse.componentOfLevel, steps, sums.levels);
  kernels.addScaled(coarse.effects, -1, sums.levels, coarse.effects);
}
