// The heavy steps of a job, as a thread runs them.
import { constants, getPriority, setPriority } from 'node:os';
import type { Model, Window } from '@crosshatch/contract';
import type { MixingAnalysis } from '@crosshatch/sampler-core';
import type { Limits } from '@crosshatch/sampler-core/check';
import {
  analyseMixingWithin,
  fitSteps,
  rehearsalCells,
  takeParts,
  type createMemory,
  type FitSteps,
} from '@crosshatch/sampler-core/fit';
import type { LoadedTable, NamedBlobs } from '@crosshatch/storage';
import { decodeLabels, encodeLevels } from '@crosshatch/storage/encodings';
import {
  filterColumn,
  joinSegments,
  readColumn,
  readTimes,
  readWhole,
  SegmentedTable,
  segmentOf,
  type ReadLimits,
  type ReadOptions,
} from '@crosshatch/tables';
import { isWorthSharing } from '@crosshatch/tables/side-by-side';
import { serveTasks, teamFor } from '@crosshatch/threads';
import type { FitData } from './fit-data.js';
import type { tasksOnFits } from './tasks-on-fits.js';

interface Analysis {
  table: LoadedTable;
  model: Model;
  resources: Limits & { memory: ReturnType<typeof createMemory> };
}

const steps: FitSteps<FitData, NamedBlobs> = fitSteps(
  {
    open: ({ table, earlier }: FitData) => ({
      table: new SegmentedTable(table, isWorthSharing(table)),
      earlier: earlier && {
        ...earlier,
        terms: earlier.terms.map((term) => ({ ...term, labels: decodeLabels(term.labels) })),
      },
    }),
    keep: encodeLevels,
  },
  teamFor('takeParts'),
);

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

  readColumn,

  takeParts,

  readWhole: (file: { path: string; options: ReadOptions; limits: ReadLimits }): ReturnType<typeof readWhole> =>
    readWhole(file.path, file.options, file.limits),

  rehearsalTable(): LoadedTable {
    const cells = Object.entries(rehearsalCells());
    const columns = cells.map(([name, own]) => ({ name, segments: [segmentOf(own)] }));
    return { rows: cells[0]?.[1].length ?? 0, columnNames: columns.map(({ name }) => name), columns };
  },

  joinSegments: ({ columns }: Pick<LoadedTable, 'columns'>): LoadedTable['columns'] => columns.map(joinSegments),

  analyseMixing: ({ table, model, resources }: Analysis): MixingAnalysis =>
    analyseMixingWithin(new SegmentedTable(table), model, resources),
};

export type WorkerTasks = typeof tasks & typeof steps & typeof tasksOnFits;

// On Linux a thread has a priority of its own. Sampling gives way to whatever answers requests on the same machine.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

export default serveTasks({ ...tasks, ...steps }, async () => (await import('./tasks-on-fits.js')).tasksOnFits);
