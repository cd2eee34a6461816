// The quantities of which every draw is kept: the parameters; for each effect the average of its levels, and then their
// spread; the variance that each factor adds to an average row; and with a latent term, a sample of predictions.
import type { Chains } from '../diagnostics/chains.js';
import { LANES } from '../kernels/kernels.js';
import { PROBES } from '../model/latent.js';
import type { ModelOutline } from '../model/model.js';

/** One coefficient of a term's levels. */
export interface Effect {
  term: number;
  coefficient: string;
  levels: number;
  unit: number;
}

export function effectsOf({ terms }: ModelOutline): Effect[] {
  return terms.flatMap(({ levels, coefficients }, term) =>
    coefficients.map(({ name, unit }) => ({ term, coefficient: name, levels, unit })),
  );
}

/** Where each kind of quantity starts, and how many there are in all. */
export interface TraceLayout {
  averages: number;
  spreads: number;
  variances: number;
  probes: number;
  quantities: number;
}

export function traceLayout(outline: ModelOutline): TraceLayout {
  const [averages, effects] = [outline.parameters.length, effectsOf(outline).length];
  const probes = averages + 2 * effects + outline.terms.length;
  return {
    averages,
    spreads: averages + effects,
    variances: averages + 2 * effects,
    probes,
    quantities: probes + (outline.encoding.latent ? PROBES : 0),
  };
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
