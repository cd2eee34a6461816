// The exact moves between factors of different blocks that nest or fall apart into components.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { symmetricEntry } from '../../../math/packed.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { copy } from '../../shared/level-algebra.js';
import { shiftComponents, type Shifted } from '../../shared/shifts.js';
import type { Chain } from '../state.js';
import { refreshBlock } from './block.js';

/** Given a level's other coefficients, coefficient r has the precision Q_rr and deviates from its mean by (Qa)_r/Q_rr. */
function shifted({ state, kernels }: Chain, factor: number, r: number, deviations: Lanes): Shifted {
  const { effects, covariance } = state.factors[factor];
  const scale = covariance.scales[r];
  if (covariance.runs.some(({ start, size }) => start === r && size === 1))
    return { effects: effects[r], deviations: effects[r], precision: scale.precision, scale };

  refreshPrecision(covariance);
  const precision = covariance.precision[symmetricEntry(r, r)];
  copy(kernels, effects[r], deviations);
  effects.forEach((other, c) => {
    const entry = covariance.precision[symmetricEntry(r, c)];
    for (let lane = 0; lane < LANES; lane++) state.out[lane] = entry[lane] / precision[lane];
    if (c !== r) kernels.addMultiple(1, state.out, other, deviations);
  });
  return { effects: effects[r], deviations, precision, scale: null };
}

export function drawShifts(chain: Chain, adapts: boolean): void {
  const { blocks, shifts } = chain.design;
  shifts.forEach((shift, index) => {
    const own = chain.state.shifts[index];
    for (const [r, c] of shift.coefficients) {
      const fine = shifted(chain, shift.fine.factor, r, own.deviations[0]);
      shiftComponents(chain, shift, own, [fine, shifted(chain, shift.coarse.factor, c, own.deviations[1])], adapts);
    }
  });
  // The first block is about to be drawn afresh.
  if (shifts.length) for (let index = 1; index < blocks.length; index++) refreshBlock(chain, index);
}
