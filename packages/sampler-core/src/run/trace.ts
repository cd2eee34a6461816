// The quantities of which every draw is kept: the parameters, then each factor's average level, then their spreads.
import type { Chains } from '../diagnostics/chains.js';
import { LANES } from '../kernels/kernels.js';
import type { ModelOutline } from '../model/model.js';

export interface TraceLayout {
  averages: number;
  spreads: number;
  quantities: number;
}

export function traceLayout({ parameters, terms }: ModelOutline): TraceLayout {
  const averages = parameters.length;
  return { averages, spreads: averages + terms.length, quantities: averages + 2 * terms.length };
}

/** Draws in standard units, by quantity, then chain, then draw. */
export interface Trace {
  values: Float64Array;
  chains: number;
  draws: number;
}

export function chainsOf({ values, chains, draws }: Trace, quantity: number): Chains {
  return Array.from({ length: chains }, (_, chain) => {
    const start = (quantity * chains + chain) * draws;
    return values.subarray(start, start + draws);
  });
}

/** Joins what `advance` returned: for each stretch in turn, one array for each pair of chains. */
export function joinStretches(
  stretches: readonly (readonly Float64Array[])[],
  quantities: number,
  chains: number,
): Trace {
  const lengths = stretches.map(([first]) => first.length / (quantities * LANES));
  const draws = lengths.reduce((total, length) => total + length, 0);
  const values = new Float64Array(quantities * chains * draws);
  let offset = 0;
  for (let quantity = 0; quantity < quantities; quantity++) {
    for (let chain = 0; chain < chains; chain++) {
      stretches.forEach((pairs, index) => {
        const start = (quantity * LANES + (chain % LANES)) * lengths[index];
        values.set(pairs[Math.floor(chain / LANES)].subarray(start, start + lengths[index]), offset);
        offset += lengths[index];
      });
    }
  }
  return { values, chains, draws };
}
