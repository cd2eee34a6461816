// The heavy steps of a job, as a thread runs them.
import type { Model } from '@crosshatch/contract';
import * as core from '@crosshatch/sampler-core/internal';
import { encodeFitBlobs, encodeLevels, type FitLayout, type LoadedTable, type NamedBlobs } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';
import { serveTasks } from '@crosshatch/threads';

interface Preparation {
  table: LoadedTable;
  model: Model;
  settings: core.Settings;
  resources: core.Resources;
}

const tasks = {
  analyseMixing: ({
    table,
    model,
    memory,
  }: {
    table: LoadedTable;
    model: Model;
    memory: core.Plan['memory'];
  }): core.MixingAnalysis => core.analyseMixingModel(core.buildMixingModel(new SegmentedTable(table), model), memory),

  prepare({ table, model, settings, resources }: Preparation): { plan: core.Plan; blobs: NamedBlobs } {
    const built = core.buildModel(new SegmentedTable(table), model);
    return { plan: core.planFit(built, settings, resources), blobs: encodeLevels(built.factors.map(core.levelsOf)) };
  },

  advance: ({ plan, stretch }: { plan: core.Plan; stretch: core.Stretch }): Float64Array => core.advance(plan, stretch),

  assess: ({ plan, trace }: { plan: core.Plan; trace: core.Trace }): core.Assessment => core.assess(plan, trace),

  summarise({ plan, run }: { plan: core.Plan; run: core.Run }): {
    result: core.Posterior['result'];
    layout: FitLayout;
    blobs: NamedBlobs;
  } {
    const posterior = core.summariseRun(plan, run);
    const { result, keptDraws, effects } = posterior;
    const coefficients = effects.map((term) => term.map(({ coefficient, unit }) => ({ name: coefficient, unit })));
    return {
      result,
      layout: { chains: run.trace.chains, draws: run.trace.draws, keptDraws, coefficients },
      blobs: encodeFitBlobs(posterior),
    };
  },
};

export type WorkerTasks = typeof tasks;

export default serveTasks(tasks);
