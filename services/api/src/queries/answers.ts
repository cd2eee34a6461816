// Parses a query and answers it. The same code runs on the event loop for small queries and on a thread for large ones.
import {
  ComparisonRequest,
  invalidRequest,
  PredictionRequest,
  RankingRequest,
  SimilarityRequest,
  type Answer,
  type Comparison,
  type Neighbours,
  type Predictions,
  type Ranking,
} from '@crosshatch/contract';
import {
  askComparison,
  askPredictions,
  askRanking,
  askSimilar,
  type JointDraws,
  type Question,
} from '@crosshatch/sampler-core/ask';
import type { z } from 'zod';
import { blame } from '../blame.js';
import { parseJson } from '../json.js';

interface Answers {
  predictions: Predictions;
  rankings: Ranking;
  comparisons: Comparison;
  similar: Neighbours;
}

export type QueryKind = keyof Answers;

export interface QueryInput {
  kind: QueryKind;
  source: Answer;
  draws: JointDraws;
  body: Uint8Array;
  maxJsonDepth: number;
}

export type Query = Question<Answer>;

function validate<Schema extends z.ZodType>(schema: Schema, { body, maxJsonDepth }: QueryInput): z.output<Schema> {
  const parsed = schema.safeParse(parseJson(body, maxJsonDepth));
  if (parsed.success) return parsed.data;
  throw invalidRequest('body', parsed.error.issues);
}

const QUERIES: { [Kind in QueryKind]: (input: QueryInput) => Question<Omit<Answers[Kind], 'fit' | 'converged'>> } = {
  predictions: (input) => askPredictions(input.draws, validate(PredictionRequest, input)),
  rankings: (input) => askRanking(input.draws, validate(RankingRequest, input)),
  comparisons: (input) => askComparison(input.draws, validate(ComparisonRequest, input)),
  similar: (input) => askSimilar(input.draws, validate(SimilarityRequest, input)),
};

export function answerFrom<Own extends Pick<Answer, 'warnings'>>(source: Answer, own: Own): Answer & Own {
  return { ...source, ...own, warnings: [...source.warnings, ...own.warnings] };
}

export function parseQuery(input: QueryInput): Query {
  const question: Question<Pick<Answer, 'warnings'>> = blame([], () => QUERIES[input.kind](input));
  return {
    ...question,
    answer: (seen, loaded) =>
      answerFrom(
        input.source,
        blame([], () => question.answer(seen, loaded)),
      ),
  };
}
