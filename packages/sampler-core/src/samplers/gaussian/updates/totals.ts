// The sufficient statistics that stand in for the rows: totals of the residuals, and their sum of squares.
import { LANES, type Kernels, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { copy } from '../../shared/level-algebra.js';
import type { Coupling } from '../design/coupling.js';
import { projectCross, subtractCross } from '../design/cross.js';
import { subtractTiles } from '../design/tiles.js';
import { weighEffects } from '../slopes/levels.js';
import type { Chain } from '../state.js';

/** target = base − N · source, for a co-occurrence table N. */
function subtractCoupled(kernels: Kernels, coupling: Coupling, source: Lanes, base: Lanes, target: Lanes): void {
  if (coupling.kind === 'balanced') {
    for (let lane = 0; lane < LANES; lane++) {
      let total = 0;
      for (let i = lane; i < source.length; i += LANES) total += source[i];
      for (let i = lane; i < target.length; i += LANES) target[i] = base[i] - coupling.cellWeight * total;
    }
  } else if (coupling.kind === 'tiles') {
    subtractTiles(kernels, coupling.tiles, source, base, target);
  } else if (coupling.kind === 'table') {
    kernels.gather(coupling.table, source, base, target);
  } else {
    copy(kernels, base, target);
    if (coupling.kind === 'rows') kernels.gatherRows(coupling.table, source, target);
    else if (coupling.kind === 'transposedRows') kernels.scatterRows(coupling.table, source, target);
    else kernels.scatter(coupling.table, source, target);
  }
}

/** u = Zᵀr into the leaves' totals, where r is the response less every other block. */
export function totalLeaves(chain: Chain, index: number): void {
  const { response, couplings } = chain.design.blocks[index];
  const { earlierTotals, totals } = chain.state.blocks[index];
  let base = response;
  for (let other = 0; other < couplings.length; other++) {
    const coupling = couplings[other];
    if (!coupling) continue;
    const target = other < index ? earlierTotals : totals;
    subtractCoupled(chain.kernels, coupling, chain.state.blocks[other].cumulative, base, target);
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
  subtractCross(
    kernels,
    design.blocks[index].coreCross,
    state.crossRooms[index],
    state.core.values,
    state.blocks[index].totals,
  );
}

/** Refreshes Gᵀt after a block's levels have changed. */
export function projectOntoCore({ design, state, kernels }: Chain, index: number): void {
  const { cumulative, projection } = state.blocks[index];
  projectCross(kernels, design.blocks[index].coreCross, state.crossRooms[index], cumulative, null, projection);
}

/** Refreshes a block's part of the residual sum of squares. It holds until an earlier block changes. */
export function tallySquares({ design, state, kernels }: Chain, index: number): void {
  const own = state.blocks[index];
  const weighed = own.kind === 'slopes' ? weighEffects(kernels, own.tiers[0]) : own.tiers[0].scratch;
  if (own.kind === 'intercepts') kernels.multiply(own.tiers[0].weights, own.cumulative, weighed);
  kernels.addScaled(weighed, -2, index === 0 ? design.blocks[0].response : own.earlierTotals, weighed);
  kernels.dot(weighed, own.cumulative, own.squares);
}

/** ‖r − Cβ‖², where r is the response less the first `blocks` blocks and the core's totals are Cᵀr. */
export function residualSquares({ design, state }: Chain, blocks: number, out: Lanes): void {
  const { gram, width } = design.core;
  const { values, totals } = state.core;
  for (let lane = 0; lane < LANES; lane++) {
    let squares = design.totalSquares[lane];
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
