// The sufficient statistics that stand in for the rows: totals of the residuals, and their sum of squares.
import { LANES, type Kernels, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import type { Coupling } from '../design/coupling.js';
import type { Chain } from '../state.js';

/** Faster than `set`, which copies shared memory a word at a time. */
function copy(kernels: Kernels, source: Lanes, target: Lanes): void {
  if (source !== target) kernels.addScaled(source, 0, source, target);
}

/** target = base − N · source, for a co-occurrence table N. */
function subtractCoupled({ kernels }: Chain, coupling: Coupling, source: Lanes, base: Lanes, target: Lanes): void {
  if (coupling.kind === 'balanced') {
    for (let lane = 0; lane < LANES; lane++) {
      let total = 0;
      for (let i = lane; i < source.length; i += LANES) total += source[i];
      for (let i = lane; i < target.length; i += LANES) target[i] = base[i] - coupling.cellWeight * total;
    }
  } else if (coupling.kind === 'table') {
    kernels.gather(coupling.table, source, base, target);
  } else {
    copy(kernels, base, target);
    kernels.scatter(coupling.table, source, target);
  }
}

/** u = Zᵀr into the leaves' totals, where r is the response less every other block. */
export function totalLeaves(chain: Chain, index: number): void {
  const { response, couplings } = chain.design.blocks[index];
  const { earlierTotals, tiers } = chain.state.blocks[index];
  const { totals } = tiers[0];
  let base = response;
  for (let other = 0; other < couplings.length; other++) {
    const coupling = couplings[other];
    const target = other <= index ? earlierTotals : totals;
    if (coupling) subtractCoupled(chain, coupling, chain.state.blocks[other].tiers[0].cumulative, base, target);
    else copy(chain.kernels, base, target);
    base = target;
  }
  copy(chain.kernels, base, totals);
}

/** v = Cᵀr, where r is the response less every block but `except`. */
export function totalCore({ design, state, kernels }: Chain, except: number | null): void {
  const { totals } = state.core;
  totals.set(design.core.response);
  for (let index = 0; index < state.blocks.length; index++) {
    if (index !== except) kernels.addScaled(totals, -1, state.blocks[index].projection, totals);
  }
}

/** Turns the leaves' totals u into e = u − Gβ. */
export function subtractCore({ design, state, kernels }: Chain, index: number): void {
  const { totals } = state.blocks[index].tiers[0];
  kernels.gather(design.blocks[index].fromCore, state.core.values, totals, totals);
}

/** Refreshes Gᵀt after a block's levels have changed. */
export function projectOntoCore({ design, state, kernels }: Chain, index: number): void {
  const { tiers, projection } = state.blocks[index];
  kernels.gather(design.blocks[index].toCore, tiers[0].cumulative, null, projection);
}

/** Refreshes a block's part of the residual sum of squares. It holds until an earlier block changes. */
export function tallySquares({ state, kernels }: Chain, index: number): void {
  const { tiers, earlierTotals, squares } = state.blocks[index];
  const { cumulative, weights, scratch } = tiers[0];
  kernels.multiply(weights, cumulative, scratch);
  kernels.addScaled(scratch, -2, earlierTotals, scratch);
  kernels.dot(scratch, cumulative, squares);
}

/** ‖r − Cβ‖², where r is the response less the first `blocks` blocks and the core's totals are Cᵀr. */
export function residualSquares({ design, state }: Chain, blocks: number, out: Lanes): void {
  const { gram, width } = design.core;
  const { values, totals } = state.core;
  for (let lane = 0; lane < LANES; lane++) {
    let squares = design.totalSquares;
    for (let index = 0; index < blocks; index++) squares += state.blocks[index].squares[lane];
    for (let i = 0; i < width; i++) {
      const row = 2 * triangle(i);
      let below = 0;
      for (let j = 0; j < i; j++) below += gram[row + 2 * j] * values[2 * j + lane];
      const value = values[2 * i + lane];
      squares += value * (2 * below + gram[row + 2 * i] * value - 2 * totals[2 * i + lane]);
    }
    out[lane] = squares;
  }
}
