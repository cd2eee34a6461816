// A whole fit on the calling thread.
import { levelsOf, type Levels } from './model/factor.js';
import { buildModel } from './model/model.js';
import type { ModelOptions } from './model/specification.js';
import { advance } from './run/advance.js';
import { planFit } from './run/plan.js';
import { runChains, type Watchers } from './run/schedule.js';
import { resolveSettings, type SamplerOptions } from './run/settings.js';
import { assess } from './summary/assess.js';
import { effectsByTerm, summariseLevels, type Effects } from './summary/effects.js';
import { summariseRun, type Posterior } from './summary/result.js';
import type { Table } from './table.js';

export interface Fit extends Posterior {
  /** For each entry of `result.terms`, one for each of its coefficients. */
  effects: Effects[][];
  /** For each entry of `result.terms`, its levels in the order of `effects`. */
  levels: Levels[];
}

/** A copy, so that a fit does not keep its chains' memory alive. */
function detached({ summaries, draws, ...rest }: Effects): Effects {
  const columns = { ...summaries };
  for (const name of Object.keys(columns) as (keyof typeof columns)[]) columns[name] = columns[name].slice();
  return { ...rest, summaries: columns, draws: draws.slice() };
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
  summariseLevels(plan, { draws: run.trace.draws, index: 0, count: 1 });
  const effects = effectsByTerm(plan, run.trace.draws).map((term) => term.map(detached));
  return { ...summariseRun(plan, run), effects, levels: built.factors.map(levelsOf) };
}
