// The steps of a block of either kind: integrating it out, drawing it, and telling the other blocks.
import { drawSlopeBlock } from '../slopes/draw.js';
import { accumulateSlopes } from '../slopes/levels.js';
import type { Chain } from '../state.js';
import { drawBlockScales } from './block-scales.js';
import { collapseBlockIntoCore } from './core-system.js';
import { accumulateEffects, drawLevels } from './levels.js';
import { projectOntoCore, tallySquares, totalLeaves } from './totals.js';

/** Brings a block's derived quantities in line with its levels. */
export function refreshBlock(chain: Chain, index: number): void {
  const own = chain.state.blocks[index];
  if (own.kind === 'slopes') accumulateSlopes(chain, own);
  else accumulateEffects(chain, own);
  projectOntoCore(chain, index);
}

/** Leaves the core's conditional given the other blocks, with this block's levels integrated out. */
export function integrateOutBlock(chain: Chain, index: number): void {
  totalLeaves(chain, index);
  collapseBlockIntoCore(chain, index);
}

/** Draws a block's scales with its levels integrated out, and then the levels. Needs the leaves' totals e = u − Gβ. */
export function drawBlock(chain: Chain, index: number, adapts: boolean): void {
  const own = chain.state.blocks[index];
  if (own.kind === 'slopes') return drawSlopeBlock(chain, own, index, adapts);
  drawBlockScales(chain, own, adapts);
  drawLevels(chain, own);
}

/** Hands on what the later blocks of a sweep, and the next sweep, need of this one's new levels. */
export function publishBlock(chain: Chain, index: number): void {
  const { length } = chain.design.blocks;
  if (length > 1) projectOntoCore(chain, index);
  if (index + 1 < length) tallySquares(chain, index);
}
