// The samplers, each a composition of the shared updates. With `adapts`, a sweep may tune its slice widths.
import type { Scheme } from '../sampler.js';
import type { Chain } from './state.js';
import { drawBlock, integrateOutBlock, publishBlock } from './updates/block.js';
import { drawScalesGivenLevels } from './updates/conditional-scales.js';
import { drawCore, drawCoreScales } from './updates/core.js';
import { collapseBlockIntoCore, conditionCore } from './updates/core-system.js';
import { expand } from './updates/expansion.js';
import { drawLevels } from './updates/levels.js';
import { drawShifts } from './updates/shifts.js';
import { projectOntoCore, subtractCore, tallySquares, totalLeaves } from './updates/totals.js';

/** `gibbs` draws the core once, given all levels. `collapsed` draws it with each factor, that factor integrated out. */
function paperSweep(chain: Chain, { algorithm, parameterExpansion }: Scheme, adapts: boolean): void {
  if (algorithm === 'gibbs') {
    conditionCore(chain);
    drawCore(chain);
  }
  for (let index = 0; index < chain.design.blocks.length; index++) {
    const own = chain.state.blocks[index];
    if (own.kind === 'slopes') throw new Error(`The algorithm ${algorithm} takes no slopes`);
    totalLeaves(chain, index);
    if (algorithm === 'collapsed') {
      collapseBlockIntoCore(chain, index);
      drawCore(chain);
    }
    subtractCore(chain, index);
    drawLevels(chain, own);
    if (parameterExpansion) expand(chain, own);
    projectOntoCore(chain, index);
    tallySquares(chain, index);
  }
  drawScalesGivenLevels(chain, adapts);
}

/** Each block in turn is integrated out of the draws of the core and of the scales, and is then drawn itself. */
function autoSweep(chain: Chain, adapts: boolean): void {
  const { blocks, coreFactorsOfBlock } = chain.design;
  drawShifts(chain, adapts);
  for (let index = 0; index < blocks.length; index++) {
    integrateOutBlock(chain, index);
    for (const member of coreFactorsOfBlock[index]) drawCoreScales(chain, member, adapts);
    drawCore(chain);
    subtractCore(chain, index);
    drawBlock(chain, index, adapts);
    publishBlock(chain, index);
  }
}

export function sweep(chain: Chain, scheme: Scheme, adapts: boolean): void {
  if (scheme.algorithm === 'auto') autoSweep(chain, adapts);
  else paperSweep(chain, scheme, adapts);
}
