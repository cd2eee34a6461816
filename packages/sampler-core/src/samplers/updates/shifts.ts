// Moves that leave every row's mean unchanged, so that only the priors of the levels count.
import type { Shift } from '../../design/shifts.js';
import { LANES, type Kernels, type Lanes } from '../../kernels/kernels.js';
import type { Random } from '../../random/random.js';
import { sliceScale, type Scale } from '../scale.js';

export interface ShiftState {
  /** Sums over components, for each side. */
  fine: Lanes;
  coarse: Lanes;
  /** Room for a value for each level of either side. */
  levels: Lanes;
}

interface Context {
  kernels: Kernels;
  random: Random;
  state: { effects: Lanes[]; scales: Scale[]; out: Lanes };
}

/** A parent's σ with the shifts integrated out: the parent plus the mean of its n children is N(0, σ² + σ_child²/n). */
function drawParentScale(
  { kernels, random, state }: Context,
  shift: Shift,
  sums: ShiftState,
  groups: Int32Array,
  adapts: boolean,
): void {
  const { fine, coarse } = shift;
  const squares = sums.levels;
  kernels.multiply(fine.sizes, sums.coarse, squares);
  kernels.addScaled(sums.fine, 1, squares, squares);
  kernels.groupSquares(groups, squares, squares);
  const [child, parent] = [state.scales[fine.factor], state.scales[coarse.factor]];
  sliceScale(parent, random, adapts, () => {
    kernels.groupLogLikelihood(groups, fine.sizes, squares, child.precision, parent.precision, state.out.fill(0));
    return state.out;
  });
}

/**
 * In each component, adds δ to the fine factor's levels and takes it from the coarse one's. With sums s and sizes n,
 * δ ~ N((τ_c s_c − τ_f s_f)/P, 1/P) and P = τ_f n_f + τ_c n_c.
 */
export function shiftComponents(context: Context, shift: Shift, sums: ShiftState, adapts: boolean): void {
  const { kernels, random, state } = context;
  const { fine, coarse, components, parentGroups } = shift;
  kernels.gather(fine.members, state.effects[fine.factor], null, sums.fine);
  kernels.gather(coarse.members, state.effects[coarse.factor], null, sums.coarse);
  if (parentGroups) drawParentScale(context, shift, sums, parentGroups, adapts);

  const finePrecision = state.scales[fine.factor].precision;
  const coarsePrecision = state.scales[coarse.factor].precision;
  const steps = sums.fine;
  for (let i = 0; i < LANES * components; i++) {
    const lane = i & 1;
    const precision = finePrecision[lane] * fine.sizes[i] + coarsePrecision[lane] * coarse.sizes[i];
    const pull = coarsePrecision[lane] * sums.coarse[i] - finePrecision[lane] * sums.fine[i];
    steps[i] = pull / precision + random.normal(lane) / Math.sqrt(precision);
  }
  for (const side of [fine, coarse]) {
    const effects = state.effects[side.factor];
    kernels.pick(side.componentOfLevel, steps, sums.levels);
    kernels.addScaled(effects, side === fine ? 1 : -1, sums.levels, effects);
  }
}
