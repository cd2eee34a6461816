// The samplers, each a composition of the shared updates. With `adapts`, a sweep may tune its slice widths.
import type { Scheme } from '../sampler.js';
import type { Chain } from './state.js';
import { drawBlockScales } from './updates/block-scales.js';
import { drawScalesGivenLevels } from './updates/conditional-scales.js';
import { collapseBlockIntoCore, conditionCore, drawCore, drawCoreScale } from './updates/core.js';
import { expand } from './updates/expansion.js';
import { accumulateEffects, drawLevels } from './updates/levels.js';
import { shiftComponents, type Shifted } from '../shared/shifts.js';
import { projectOntoCore, subtractCore, tallySquares, totalLeaves } from './updates/totals.js';

/** Brings a block's derived quantities in line with its levels. */
export function refreshBlock(chain: Chain, index: number): void {
  accumulateEffects(chain, index);
  projectOntoCore(chain, index);
}

/** `gibbs` draws the core once, given all levels. `collapsed` draws it with each factor, that factor integrated out. */
function paperSweep(chain: Chain, { algorithm, parameterExpansion }: Scheme, adapts: boolean): void {
  if (algorithm === 'gibbs') {
    conditionCore(chain);
    drawCore(chain);
  }
  for (let index = 0; index < chain.design.blocks.length; index++) {
    totalLeaves(chain, index);
    if (algorithm === 'collapsed') {
      collapseBlockIntoCore(chain, index);
      drawCore(chain);
    }
    subtractCore(chain, index);
    drawLevels(chain, index);
    if (parameterExpansion) expand(chain, index);
    projectOntoCore(chain, index);
    tallySquares(chain, index);
  }
  drawScalesGivenLevels(chain, adapts);
}

function shifted({ state: { effects, scales } }: Chain, factor: number): Shifted {
  return {
    effects: effects[factor],
    deviations: effects[factor],
    precision: scales[factor].precision,
    scale: scales[factor],
  };
}

function autoSweep(chain: Chain, adapts: boolean): void {
  const { blocks, core, coreFactorsOfBlock, shifts } = chain.design;
  shifts.forEach((shift, index) => {
    const sides = [shifted(chain, shift.fine.factor), shifted(chain, shift.coarse.factor)] as const;
    shiftComponents(chain, shift, chain.state.shifts[index], sides, adapts);
  });
  // The first block is about to be drawn afresh.
  if (shifts.length) for (let index = 1; index < blocks.length; index++) refreshBlock(chain, index);

  for (let index = 0; index < blocks.length; index++) {
    totalLeaves(chain, index);
    collapseBlockIntoCore(chain, index);
    for (const member of coreFactorsOfBlock[index]) drawCoreScale(chain, core.factors[member], adapts);
    drawCore(chain);
    subtractCore(chain, index);
    drawBlockScales(chain, index, adapts);
    drawLevels(chain, index);
    if (blocks.length > 1) projectOntoCore(chain, index);
    if (index + 1 < blocks.length) tallySquares(chain, index);
  }
}

export function sweep(chain: Chain, scheme: Scheme, adapts: boolean): void {
  if (scheme.algorithm === 'auto') autoSweep(chain, adapts);
  else paperSweep(chain, scheme, adapts);
}
