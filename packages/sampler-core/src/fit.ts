// A whole fit on the calling thread.
import { levelsOf, type Levels } from './model/factor.js';
import { buildModel } from './model/model.js';
import type { ModelOptions } from './model/specification.js';
import { advance } from './run/advance.js';
import { planFit } from './run/plan.js';
import { runChains, type Watchers } from './run/schedule.js';
import { resolveSettings, type SamplerOptions } from './run/settings.js';
import { assess } from './summary/assess.js';
import { summariseRun, type Posterior } from './summary/result.js';
import type { Table } from './table.js';

export interface Fit extends Posterior {
  /** For each entry of `result.terms`, its levels in the order of `effects`. */
  levels: Levels[];
}

/** Rejects with a `ModelError` if the model, the data or the options are at fault. */
export async function fit(
  table: Table,
  model: ModelOptions,
  sampler: SamplerOptions = {},
  watchers: Watchers = {},
): Promise<Fit> {
  const settings = resolveSettings(sampler);
  const built = buildModel(table, model);
  const plan = planFit(built, settings);
  const run = await runChains(
    plan,
    { advance: (stretch) => advance(plan, stretch), assess: (trace) => assess(plan, trace) },
    watchers,
  );
  return { ...summariseRun(plan, run), levels: built.factors.map(levelsOf) };
}
