// Judges whether the chains have converged.
import { summariseDraws, type Diagnostics, type Estimate } from '../diagnostics/summarise.js';
import { worstOfLevels } from './level-moments.js';
import type { Plan } from './plan.js';
import { chainsOf, traceLayout, type Trace } from './trace.js';

export const MAX_RHAT = 1.01;
/** Looser, since the greatest of a million R-hats is large by chance alone. */
export const MAX_LEVEL_RHAT = 1.1;
/** Of the sample of predictions by which a latent term is judged. Their error is then a tenth of their sd at most. */
export const PREDICTION_RULE = { rhat: 1.05, essBulk: 100 };

export interface Assessment {
  /** In standard units; null for a constant. */
  parameters: ((Estimate & Diagnostics) | null)[];
  /** The least bulk or tail ESS of any parameter; at least 1. */
  worstEss: number;
  /** For each factor. */
  worstLevels: { essBulk: number; rhat: number }[];
  /** Null without a latent term. */
  worstPrediction: { essBulk: number; rhat: number; isEnough: boolean } | null;
  converged: boolean;
}

export function leastEss({ essBulk, essTail }: Diagnostics): number {
  return Math.min(essBulk ?? 0, essTail ?? 0);
}

export function chainsAgree({ rhat }: Diagnostics): boolean {
  return rhat !== null && rhat <= MAX_RHAT;
}

function worstOfPredictions({ outline }: Plan, trace: Trace): Assessment['worstPrediction'] {
  const { probes, quantities } = traceLayout(outline);
  if (probes === quantities) return null;
  const all = Array.from({ length: quantities - probes }, (_, probe) =>
    summariseDraws(chainsOf(trace, probes + probe)),
  );
  const essBulk = Math.min(...all.map((own) => own.essBulk ?? 0));
  const rhat = Math.max(...all.map((own) => own.rhat ?? NaN));
  return { essBulk, rhat, isEnough: essBulk >= PREDICTION_RULE.essBulk && rhat <= PREDICTION_RULE.rhat };
}

export function assess(plan: Plan, trace: Trace): Assessment {
  const { outline, settings } = plan;
  const parameters = outline.parameters.map(({ constant }, index) =>
    constant === null ? summariseDraws(chainsOf(trace, index)) : null,
  );
  const free = parameters.filter((summary) => summary !== null);
  const worstEss = Math.min(...free.map(leastEss));
  const worstLevels = worstOfLevels(plan, trace.draws);
  const worstPrediction = worstOfPredictions(plan, trace);
  return {
    parameters,
    worstEss: Math.max(1, worstEss),
    worstLevels,
    worstPrediction,
    converged:
      worstEss >= settings.targetEss &&
      free.every(chainsAgree) &&
      worstPrediction?.isEnough !== false &&
      !worstLevels.some(({ rhat }) => rhat > MAX_LEVEL_RHAT),
  };
}
