// Parses a query and answers it. The same code runs on the event loop for small queries and on a thread for large ones.
import { randomInt } from 'node:crypto';
import {
  ComparisonRequest,
  invalid,
  invalidRequest,
  PredictionRequest,
  RankingRequest,
  type Answer,
  type Comparison,
  type Predictions,
  type Ranking,
} from '@crosshatch/contract';
import { ModelError } from '@crosshatch/sampler-core';
import * as core from '@crosshatch/sampler-core/internal';
import type { z } from 'zod';
import { parseJson } from '../json.js';

export type QueryKind = 'predictions' | 'rankings' | 'comparisons';

export interface QueryInput {
  kind: QueryKind;
  source: Answer;
  draws: core.JointDraws;
  body: Uint8Array;
  maxJsonDepth: number;
}

export interface Query {
  /** About how many rows it computes. */
  rows: number;
  /** The training pairs that it needs. */
  seenBy: ReturnType<typeof core.seenBy>;
  answer(seen: Iterable<number>): Predictions | Ranking | Comparison;
}

/** Levels are screened at about this many to the cost of a row. */
const LEVELS_PER_ROW = 5000;

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  { body, maxJsonDepth }: Pick<QueryInput, 'body' | 'maxJsonDepth'>,
): z.output<Schema> {
  const parsed = schema.safeParse(parseJson(body, maxJsonDepth));
  if (parsed.success) return parsed.data;
  throw invalidRequest('body', parsed.error.issues);
}

/** Runs `work`, and places what it finds wrong under `path` in the request. */
function within<Result>(path: string[], work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ModelError ? invalid(error.code, error.message, ...path, ...error.field) : error;
  }
}

function labelsOf(cells: readonly (string | number | boolean)[]): string[] {
  return cells.map((cell) => core.cleanLabel(cell) ?? '');
}

const QUERIES: Record<QueryKind, (input: QueryInput) => Query> = {
  predictions(input) {
    const { source, draws } = input;
    const { rows, interval } = validate(PredictionRequest, input);
    const answer = (): Predictions => ({
      ...source,
      predictions: within(['rows'], () => core.predict(draws, core.tableFromRows(rows), interval)),
      categories: draws.model.categories,
    });
    return { rows: rows.length, seenBy: null, answer };
  },

  rankings(input) {
    const { source, draws } = input;
    const request = validate(RankingRequest, input);
    const seed = request.strategy === 'thompson' ? (request.seed ?? randomInt(2 ** 31)) : undefined;
    const query = { ...request, exclude: labelsOf(request.exclude), seed: seed ?? 0 };
    return within([], () => {
      const levels = core.levelsOfFactor(draws, query.factor);
      return {
        rows: core.isScreenable(draws, query)
          ? levels / LEVELS_PER_ROW + Math.min(levels, query.limit) / 2
          : (query.candidates?.length ?? levels),
        seenBy: core.seenBy(draws, query),
        answer: (seen) => ({ ...source, items: within([], () => core.rank(draws, query, seen)), seed }),
      };
    });
  },

  comparisons(input) {
    const request = validate(ComparisonRequest, input);
    const levels = labelsOf(request.levels);
    const repeated = levels.findIndex((level, index) => levels.indexOf(level) < index);
    if (repeated >= 0) throw invalid('invalid_request', `"${levels[repeated]}" is listed twice.`, 'levels', repeated);
    return {
      rows: levels.length ** 2,
      seenBy: null,
      answer: () => ({ ...input.source, ...within([], () => core.compare(input.draws, { ...request, levels })) }),
    };
  },
};

export function parseQuery(input: QueryInput): Query {
  return QUERIES[input.kind](input);
}
