// The steps of queries that run on a thread.
import type { BatchRanking } from '@crosshatch/contract';
import * as core from '@crosshatch/sampler-core/ask';
import { planBatch } from '@crosshatch/sampler-core/batch';
import { decodeAttributes, decodeLabels, type LoadedTable, type StoredAttributes } from '@crosshatch/storage';
import { SegmentedTable } from '@crosshatch/tables';
import { blame } from '../blame.js';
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

export interface QueryParts {
  seen: Iterable<number>;
  partners: ArrayLike<number>;
  catalogue?: LoadedTable;
}

export interface BatchInput {
  draws: core.JointDraws;
  question: BatchRanking['question'];
  catalogue?: LoadedTable;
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

  needs(input: QueryInput): Pick<Query, 'seenBy' | 'partnersOf' | 'catalogue'> {
    const { seenBy, partnersOf, catalogue } = parseQuery(input);
    return { seenBy, partnersOf, catalogue };
  },

  answerQuery({ seen, partners, catalogue, ...input }: QueryInput & QueryParts): Uint8Array {
    const loaded = { partners, catalogue: catalogue && new SegmentedTable(catalogue) };
    return new TextEncoder().encode(JSON.stringify(parseQuery(input).answer(seen, loaded)));
  },

  checkBatch({ draws, question, catalogue }: BatchInput): { levels: number; seed?: number } {
    const { levels, query } = blame([], () =>
      planBatch(draws, question, catalogue ? new SegmentedTable(catalogue) : null),
    );
    return { levels, seed: query.strategy === 'thompson' ? query.seed : undefined };
  },

  evaluate: ({
    draws,
    table,
    interval,
    within,
  }: OnTable & { interval: number; within?: string }): ReturnType<typeof core.evaluate> =>
    core.evaluate(draws, new SegmentedTable(table), interval, within),

  replicate: ({ draws, table }: OnTable): ReturnType<typeof core.replicate> =>
    core.replicate(draws, new SegmentedTable(table)),

  rankIntervals: ({ draws, factor, coefficient, isTotal }: OfCoefficient & { isTotal: boolean }): core.RankIntervals =>
    core.rankIntervals(draws, factor, coefficient, isTotal),

  totalEffects: ({ draws, factor, coefficient }: OfCoefficient): core.TotalEffects =>
    core.totalEffects(draws, factor, coefficient),

  order: core.ascendingOrder,

  searchLabels: core.searchLabels,
};
