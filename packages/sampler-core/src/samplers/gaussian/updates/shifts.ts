// The exact moves between factors of different blocks that nest or fall apart into components.
import { shiftComponents, type Shifted } from '../../shared/shifts.js';
import type { Chain } from '../state.js';
import { refreshBlock } from './block.js';

function shifted({ state: { effects, scales } }: Chain, factor: number): Shifted {
  return {
    effects: effects[factor],
    deviations: effects[factor],
    precision: scales[factor].precision,
    scale: scales[factor],
  };
}

export function drawShifts(chain: Chain, adapts: boolean): void {
  const { blocks, shifts } = chain.design;
  shifts.forEach((shift, index) => {
    const sides = [shifted(chain, shift.fine.factor), shifted(chain, shift.coarse.factor)] as const;
    shiftComponents(chain, shift, chain.state.shifts[index], sides, adapts);
  });
  // The first block is about to be drawn afresh.
  if (shifts.length) for (let index = 1; index < blocks.length; index++) refreshBlock(chain, index);
}
