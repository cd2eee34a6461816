// The heavy steps of the jobs that work on stored fits, as a thread runs them.
import { indexLabels, type jointDraws, type LabelIndex } from '@crosshatch/sampler-core/ask';
import { drawsToScore, planScoring, rankFits, scoreRows, type ScoringPlan } from '@crosshatch/sampler-core/score';
import { decodeLabels, type LoadedTable } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';

export type FitSource = Parameters<typeof jointDraws>[0];

export const tasksOnFits = {
  indexLabels: (json: Uint8Array): LabelIndex => indexLabels(decodeLabels(json)),

  planScoring: ({ source, table }: { source: FitSource; table: LoadedTable }): ScoringPlan =>
    planScoring(drawsToScore({ ...source, rows: table.rows }), new SegmentedTable(table)),

  scoreRows,

  rankFits,
};
