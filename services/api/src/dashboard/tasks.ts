// The steps of means and of cross-validations that the API runs on a thread.
import type { FitResult } from '@crosshatch/contract';
import type { JointDraws } from '@crosshatch/sampler-core/ask';
import { means, type Means, type MeansQuery } from '@crosshatch/sampler-core/means';
import { readOutcome, type Outcome } from '@crosshatch/sampler-core/score';
import type { LoadedTable } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';
import { blame } from '../blame.js';

export interface MeansInput {
  draws: JointDraws;
  query: MeansQuery;
  tables: { over: null; own: LoadedTable; rowsUsed: number } | { over: LoadedTable; own: LoadedTable | null };
}

export const dashboardTasks = {
  means({ draws, query, tables }: MeansInput): Means {
    const opened = tables.over
      ? { over: new SegmentedTable(tables.over), own: tables.own && new SegmentedTable(tables.own) }
      : { ...tables, own: new SegmentedTable(tables.own) };
    return blame([], () => means(draws, query, opened));
  },

  readOutcome: ({ table, model }: { table: LoadedTable; model: FitResult['model'] }): Outcome =>
    readOutcome(model, new SegmentedTable(table)),
};
