// The exact moves between factors of different blocks that nest or fall apart into components.
import { shiftComponents, shiftedCoefficient } from '../../shared/shifts.js';
import type { Chain } from '../state.js';
import { refreshBlock } from './block.js';

export function drawShifts(chain: Chain, adapts: boolean): void {
  const { state, kernels } = chain;
  const { blocks, shifts } = chain.design;
  shifts.forEach((shift, index) => {
    const own = state.shifts[index];
    for (const [r, c] of shift.coefficients) {
      const fine = shiftedCoefficient(kernels, state.factors[shift.fine.factor], r, own.deviations[0], state.out);
      const coarse = shiftedCoefficient(kernels, state.factors[shift.coarse.factor], c, own.deviations[1], state.out);
      shiftComponents(chain, shift, own, [fine, coarse], adapts);
    }
  });
  // The first block is about to be drawn afresh.
  if (shifts.length) for (let index = 1; index < blocks.length; index++) refreshBlock(chain, index);
}
