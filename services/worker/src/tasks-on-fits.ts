// The heavy steps of the jobs that work on stored fits, as a thread runs them.
import type { BatchRanking } from '@crosshatch/contract';
import * as core from '@crosshatch/sampler-core/ask';
import { planBatch, rankBatch, type BatchPiece, type BatchPlan } from '@crosshatch/sampler-core/batch';
import { drawsToScore, planScoring, rankFits, scoreRows, type ScoringPlan } from '@crosshatch/sampler-core/score';
import { decodeAttributes, decodeLabels, type LoadedTable, type StoredAttributes } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';

export type FitSource = Parameters<typeof core.jointDraws>[0];

type Codes = ArrayLike<number>;

export const tasksOnFits = {
  indexLabels: (json: Uint8Array): core.LabelIndex => core.indexLabels(decodeLabels(json)),

  planScoring: ({ source, table }: { source: FitSource; table: LoadedTable }): ScoringPlan =>
    planScoring(drawsToScore({ ...source, rows: table.rows }), new SegmentedTable(table)),

  scoreRows,

  rankFits,

  jointDraws(input: {
    source: FitSource;
    attributes: StoredAttributes | { json: Uint8Array; codes: Codes }[];
  }): core.JointDraws {
    const { source, attributes } = input;
    const decoded = Array.isArray(attributes)
      ? core.recoverNesting(
          source.encoding,
          attributes.map(({ json, codes }) => ({ labels: decodeLabels(json), codes })),
        )
      : decodeAttributes<core.Attributes>(attributes);
    const labels = source.factors.map((factor) => factor.labels);
    return core.jointDraws({ ...source, attributes: core.indexAttributes(decoded, labels) });
  },

  seenPairs: (input: { codes: Codes; levels: number; partnerCodes: Codes }): core.SeenPairs =>
    core.seenPairs(input.codes, input.levels, input.partnerCodes),

  planBatch: (input: {
    fit: core.JointDraws;
    question: BatchRanking['question'];
    catalogue: LoadedTable | null;
  }): BatchPlan => planBatch(input.fit, input.question, input.catalogue && new SegmentedTable(input.catalogue)),

  rankBatch(input: Parameters<typeof rankBatch>[0]): Omit<BatchPiece, 'rows'> & { rows: number; json: Uint8Array } {
    const { rows, ...piece } = rankBatch(input);
    return { ...piece, rows: rows.length, json: new TextEncoder().encode(JSON.stringify(rows)) };
  },
};
