// The heavy steps of a job, as a thread runs them.
import { constants, getPriority, setPriority } from 'node:os';
import type { Model, Window } from '@crosshatch/contract';
import * as core from '@crosshatch/sampler-core/internal';
import { decodeLabels, encodeLevels, type LoadedTable, type NamedBlobs } from '@crosshatch/storage';
import { filterColumn, readTimes, SegmentedTable } from '@crosshatch/tables';
import { serveTasks } from '@crosshatch/threads';
import type { StoredEarlierFit } from './jobs/refit.js';

interface Preparation {
  table: LoadedTable;
  model: Model;
  settings: core.Settings;
  resources: core.Resources;
  earlier: StoredEarlierFit | undefined;
}

interface Analysis {
  table: LoadedTable;
  model: Model;
  limits: core.Limits;
  memory: core.Plan['memory'];
}

const tasks = {
  cutWindow({ table, window }: { table: LoadedTable; window: Window & { from: number } }): {
    rows: number;
    oldestTime: number;
    columns: ReturnType<typeof filterColumn>[];
  } {
    const { times } = readTimes(new SegmentedTable(table), window.column, window.dateOrder, false);
    const kept = times.filter((time) => time >= window.from);
    const columns = table.columns.map((column) => filterColumn(column, (row) => (times[row] as number) >= window.from));
    return { rows: kept.length, oldestTime: kept.reduce((oldest, time) => Math.min(oldest, time), Infinity), columns };
  },

  analyseMixing: ({ table, model, limits, memory }: Analysis): core.MixingAnalysis =>
    core.analyseMixingModel(core.buildMixingModel(new SegmentedTable(table), model, limits), memory),

  prepare({ table, model, settings, resources, earlier }: Preparation): { plan: core.Plan; blobs: NamedBlobs } {
    const built = core.buildModel(new SegmentedTable(table), model);
    const start = earlier && {
      ...earlier,
      terms: earlier.terms.map((term) => ({ ...term, labels: decodeLabels(term.labels) })),
    };
    return {
      plan: core.planFit(built, settings, resources, start),
      blobs: encodeLevels(built.factors.map(core.levelsOf)),
    };
  },

  advance: ({ plan, stretch }: { plan: core.Plan; stretch: core.Stretch }): Float64Array => core.advance(plan, stretch),

  assess: ({ plan, trace }: { plan: core.Plan; trace: core.Trace }): core.Assessment => core.assess(plan, trace),

  summarise: ({ plan, run }: { plan: core.Plan; run: core.Run }): core.Posterior => core.summariseRun(plan, run),

  summariseLevels: ({ plan, slice }: { plan: core.Plan; slice: core.LevelSlice }): void =>
    core.summariseLevels(plan, slice),
};

export type WorkerTasks = typeof tasks;

// On Linux a thread has a priority of its own. Sampling gives way to whatever answers requests on the same machine.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

export default serveTasks(tasks);
