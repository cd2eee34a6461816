// The steps of queries that run on a thread.
import * as core from '@crosshatch/sampler-core/ask';
import { decodeAttributes, decodeLabels, type LoadedTable, type StoredAttributes } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';
import { parseQuery, type Query, type QueryInput } from './answers.js';

export interface OnTable {
  draws: core.JointDraws;
  table: LoadedTable;
}

export interface OfCoefficient {
  draws: core.JointDraws;
  factor: number;
  coefficient: number;
}

export interface StoredLevels {
  encoding: core.Encoding;
  levels: { json: Uint8Array; codes: ArrayLike<number> }[];
  labels: core.LabelIndex[];
}

export const queryTasks = {
  indexLabels: (json: Uint8Array): core.LabelIndex => core.indexLabels(decodeLabels(json)),

  indexAttributes: ({
    stored,
    labels,
  }: {
    stored: StoredAttributes;
    labels: core.LabelIndex[];
  }): core.LevelAttributes => core.indexAttributes(decodeAttributes(stored), labels),

  recoverNesting: ({ encoding, levels, labels }: StoredLevels): core.LevelAttributes => {
    const decoded = levels.map(({ json, codes }) => ({ labels: decodeLabels(json), codes }));
    return core.indexAttributes(core.recoverNesting(encoding, decoded), labels);
  },

  jointDraws: core.jointDraws,

  seenPairs: ({
    codes,
    levels,
    partnerCodes,
  }: {
    codes: ArrayLike<number>;
    levels: number;
    partnerCodes: ArrayLike<number>;
  }): core.SeenPairs => core.seenPairs(codes, levels, partnerCodes),

  seenBy: (input: QueryInput): Query['seenBy'] => parseQuery(input).seenBy,

  answerQuery: (input: QueryInput & { seen: Iterable<number> }): Uint8Array =>
    new TextEncoder().encode(JSON.stringify(parseQuery(input).answer(input.seen))),

  evaluate: ({ draws, table, interval }: OnTable & { interval: number }): ReturnType<typeof core.evaluate> =>
    core.evaluate(draws, new SegmentedTable(table), interval),

  replicate: ({ draws, table }: OnTable): ReturnType<typeof core.replicate> =>
    core.replicate(draws, new SegmentedTable(table)),

  rankIntervals: ({ draws, factor, coefficient, isTotal }: OfCoefficient & { isTotal: boolean }): core.RankIntervals =>
    core.rankIntervals(draws, factor, coefficient, isTotal),

  totalEffects: ({ draws, factor, coefficient }: OfCoefficient): core.TotalEffects =>
    core.totalEffects(draws, factor, coefficient),

  order: core.ascendingOrder,

  searchLabels: core.searchLabels,
};
