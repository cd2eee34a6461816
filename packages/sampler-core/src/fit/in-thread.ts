// A whole fit on the calling thread.
import type { Attributes } from '../model/attributes.js';
import type { Levels } from '../model/factor.js';
import type { ModelOptions } from '../model/specification.js';
import type { Table } from '../model/table.js';
import type { Watchers } from '../run/schedule.js';
import type { SamplerOptions } from '../run/settings.js';
import type { Effects } from '../summary/effects.js';
import type { LatentVectors } from '../summary/latent.js';
import type { Posterior } from '../summary/result.js';
import { runFit, type Executor } from './run-fit.js';
import { fitSteps } from './steps.js';

export interface Fit extends Posterior {
  /** For each entry of `result.terms`, one for each of its coefficients. */
  effects: Effects[][];
  /** For each entry of `result.terms`, its levels in the order of `effects`. */
  levels: Levels[];
  /** The columns that levels determine. */
  attributes: Attributes;
  /** Null without a latent term. */
  latent: LatentVectors | null;
}

const STEPS = fitSteps({ open: (table: Table) => ({ table }), keep: (levels, attributes) => ({ levels, attributes }) });

const onThisThread: Executor<Table, Pick<Fit, 'levels' | 'attributes'>> = (step, input) =>
  new Promise((resolve) => resolve(STEPS[step](input as never) as never));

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
  const order = { load: () => table, model, sampler, resources: {} };
  const { result, parameterDraws, keptDraws, encoding, effects, latent, levels } = await runFit(
    order,
    onThisThread,
    watchers,
  );
  return {
    result,
    parameterDraws,
    keptDraws,
    encoding,
    effects: effects.map((term) => term.map(detached)),
    latent: latent && { ...latent, draws: latent.draws.slice() },
    ...levels,
  };
}
