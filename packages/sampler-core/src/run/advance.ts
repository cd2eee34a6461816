// Runs one pair of chains for some sweeps. How a run is cut into stretches has no effect on its numbers.
import { LANES, type Kernels } from '../kernels/kernels.js';
import { simdKernels } from '../kernels/simd.js';
import { randomFrom } from '../random/random.js';
import { start } from '../samplers/start.js';
import type { Chain } from '../samplers/state.js';
import { sweep } from '../samplers/sweeps.js';
import { recordLevels } from './level-record.js';
import type { Plan } from './plan.js';
import { traceLayout } from './trace.js';

/** Slice widths adapt in this many sweeps of warm-up, and stay fixed from then on. */
export const ADAPTATION_SWEEPS = 150;

export interface Stretch {
  pair: number;
  /** Counted from the start of warm-up. */
  firstSweep: number;
  sweeps: number;
  /** The number of the first draw that it records, or null in warm-up. */
  firstDraw: number | null;
}

/** Returns the traced quantities in standard units, by quantity, then lane, then draw. */
export function advance(plan: Plan, stretch: Stretch, kernels: Kernels = simdKernels(plan.memory)): Float64Array {
  const { firstSweep, sweeps, firstDraw } = stretch;
  const { state, stream, records } = plan.pairs[stretch.pair];
  const chain: Chain = { design: plan.design, state, kernels, random: randomFrom(kernels, stream) };
  if (firstSweep === 0) start(chain);

  if (firstDraw === null) {
    for (let i = 0; i < sweeps; i++) sweep(chain, plan.settings, firstSweep + i < ADAPTATION_SWEEPS);
    return new Float64Array(0);
  }

  const layout = traceLayout(plan.outline);
  const trace = new Float64Array(layout.quantities * LANES * sweeps);
  const write = (quantity: number, lane: number, draw: number, value: number): void => {
    trace[(quantity * LANES + lane) * sweeps + draw] = value;
  };
  for (let i = 0; i < sweeps; i++) {
    sweep(chain, plan.settings, false);
    for (let factor = 0; factor < records.length; factor++)
      recordLevels(kernels, records[factor], state.effects[factor], firstDraw + i);
    for (let lane = 0; lane < LANES; lane++) {
      if (plan.design.core.hasIntercept) write(0, lane, i, state.core.values[lane]);
      for (let index = 0; index < state.scales.length; index++)
        write(1 + index, lane, i, Math.exp(state.scales[index].logScale[lane]));
      for (let factor = 0; factor < records.length; factor++) {
        const levels = state.effects[factor].length / LANES;
        const average = records[factor].latest[lane] / levels;
        const squares = records[factor].latest[LANES + lane] - levels * average * average;
        write(layout.averages + factor, lane, i, average);
        write(layout.spreads + factor, lane, i, levels > 1 ? Math.sqrt(Math.max(0, squares) / (levels - 1)) : 0);
      }
    }
  }
  return trace;
}
