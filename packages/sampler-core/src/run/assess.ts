// Judges whether the chains have converged.
import { summariseDraws, type Diagnostics, type Estimate } from '../diagnostics/summarise.js';
import { worstOfLevels } from './level-moments.js';
import type { Plan } from './plan.js';
import { chainsOf, type Trace } from './trace.js';

export const MAX_RHAT = 1.01;
/** Looser, since the greatest of a million R-hats is large by chance alone. */
export const MAX_LEVEL_RHAT = 1.1;

export interface Assessment {
  /** In standard units; null for a constant. */
  parameters: ((Estimate & Diagnostics) | null)[];
  /** The least bulk or tail ESS of any parameter; at least 1. */
  worstEss: number;
  /** For each factor. */
  worstLevels: { essBulk: number; rhat: number }[];
  converged: boolean;
}

export function leastEss({ essBulk, essTail }: Diagnostics): number {
  return Math.min(essBulk ?? 0, essTail ?? 0);
}

export function chainsAgree({ rhat }: Diagnostics): boolean {
  return rhat !== null && rhat <= MAX_RHAT;
}

export function assess(plan: Plan, trace: Trace): Assessment {
  const { outline, settings } = plan;
  const parameters = outline.parameters.map(({ constant }, index) =>
    constant === null ? summariseDraws(chainsOf(trace, index)) : null,
  );
  const free = parameters.filter((summary) => summary !== null);
  const worstEss = Math.min(...free.map(leastEss));
  const worstLevels = worstOfLevels(plan, trace.draws);
  return {
    parameters,
    worstEss: Math.max(1, worstEss),
    worstLevels,
    converged:
      worstEss >= settings.targetEss &&
      free.every(chainsAgree) &&
      !worstLevels.some(({ rhat }) => rhat > MAX_LEVEL_RHAT),
  };
}
