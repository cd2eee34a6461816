// The steps of queries that run on a thread.
import * as core from '@crosshatch/sampler-core/ask';
import { decodeLabels, type LoadedTable } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';
import { parseQuery, type Query, type QueryInput } from './answers.js';

export interface OnTable {
  draws: core.JointDraws;
  table: LoadedTable;
}

export const queryTasks = {
  indexLabels: (json: Uint8Array): core.LabelIndex => core.indexLabels(decodeLabels(json)),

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

  rankIntervals: ({
    draws,
    factor,
    coefficient,
  }: {
    draws: core.JointDraws;
    factor: number;
    coefficient: number;
  }): core.RankIntervals => core.rankIntervals(draws, factor, coefficient),

  order: core.ascendingOrder,

  searchLabels: core.searchLabels,
};
