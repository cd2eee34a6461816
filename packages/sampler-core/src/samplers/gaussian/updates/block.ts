// The steps around a block's draws: integrating it out before them, and telling the other blocks afterwards.
import type { Chain } from '../state.js';
import { collapseBlockIntoCore } from './core.js';
import { accumulateEffects } from './levels.js';
import { projectOntoCore, tallySquares, totalLeaves } from './totals.js';

/** Brings a block's derived quantities in line with its levels. */
export function refreshBlock(chain: Chain, index: number): void {
  accumulateEffects(chain, index);
  projectOntoCore(chain, index);
}

/** Leaves the core's conditional given the other blocks, with this block's levels integrated out. */
export function integrateOutBlock(chain: Chain, index: number): void {
  totalLeaves(chain, index);
  collapseBlockIntoCore(chain, index);
}

/** Hands on what the later blocks of a sweep, and the next sweep, need of this one's new levels. */
export function publishBlock(chain: Chain, index: number): void {
  const { length } = chain.design.blocks;
  if (length > 1) projectOntoCore(chain, index);
  if (index + 1 < length) tallySquares(chain, index);
}
