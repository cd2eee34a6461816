// A question to a fit, taken as far as can be done before its answer: what it will cost, and what it needs loaded.
import { meanCurve } from '../families/index.js';
import { ModelError } from '../messages/errors.js';
import type { Cell } from '../model/table.js';
import { seenBy, unknownSeenBy, type SeenBy } from './candidates.js';
import { unknownColumns } from './cautions.js';
import { compare, type Comparison, type ComparisonQuery } from './compare.js';
import type { JointDraws } from './joint-draws.js';
import { similar, type Neighbours, type SimilarityQuery } from './latent/similar.js';
import { findGroups } from './names.js';
import { predict, type Predictions } from './predict.js';
import { rank, rankingWork, type Ranking, type RankingQuery } from './rank.js';
import { cleanLabel, tableFromRows, type Row } from './rows-table.js';

export interface Question<Answer> {
  /** Whether answering takes about a millisecond or less. */
  isQuick: boolean;
  /** The training pairs that it needs, to leave out what a level has seen. */
  seenBy: SeenBy | null;
  /** A `ModelError` from here names the field of the request that is at fault. */
  answer(seen: Iterable<number>): Answer;
}

/** Rows times draws. */
const MAX_QUICK_WORK = 60_000;
/** How much more a draw costs where it goes through a link, for each threshold if it has any. */
const LINK_COST = 3;
const DIMENSION_COST = 0.2;

function isQuick({ count, model, thresholds, latent }: JointDraws, rows: number): boolean {
  const cost = meanCurve(model) === 'linear' ? 1 : LINK_COST * Math.max(1, thresholds.length);
  return rows <= 1 || rows * count * (cost + (latent?.rank ?? 0) * DIMENSION_COST) <= MAX_QUICK_WORK;
}

function labelsOf(cells: readonly Cell[]): string[] {
  return cells.map((cell) => cleanLabel(cell) ?? '');
}

export function askPredictions(
  fit: JointDraws,
  { rows, interval, groups }: { rows: readonly Row[]; interval: number; groups?: readonly string[] },
): Question<Predictions & { categories: JointDraws['model']['categories'] }> {
  const factors = findGroups(fit, groups);
  return {
    isQuick: isQuick(fit, rows.length),
    seenBy: null,
    answer() {
      try {
        const answer = predict(fit, tableFromRows(rows), interval, factors);
        const warnings = [...unknownColumns(fit, rows), ...answer.warnings];
        return { ...answer, warnings, categories: fit.model.categories };
      } catch (error) {
        throw error instanceof ModelError ? new ModelError(error.code, error.message, ['rows', ...error.field]) : error;
      }
    },
  };
}

export function askRanking(
  fit: JointDraws,
  request: Omit<RankingQuery, 'exclude' | 'seed'> & {
    exclude: readonly Cell[];
    excludeSeen?: boolean | string;
    seed?: number;
  },
): Question<Ranking & { seed: number | undefined }> {
  const seed =
    request.strategy === 'thompson' ? (request.seed ?? crypto.getRandomValues(new Uint32Array(1))[0] >>> 1) : undefined;
  const query = { ...request, exclude: labelsOf(request.exclude), seed: seed ?? 0 };
  const goesBy = seenBy(fit, query);
  return {
    isQuick: isQuick(fit, rankingWork(fit, query)),
    seenBy: goesBy,
    answer(seen) {
      const answer = rank(fit, query, seen);
      return { ...answer, warnings: [...answer.warnings, ...unknownSeenBy(fit, goesBy, query.context)], seed };
    },
  };
}

export function askSimilar(
  fit: JointDraws,
  request: Omit<SimilarityQuery, 'level'> & { level: Cell },
): Question<Neighbours> {
  const [level] = labelsOf([request.level]);
  return { isQuick: false, seenBy: null, answer: () => similar(fit, { ...request, level }) };
}

export function askComparison(
  fit: JointDraws,
  request: Omit<ComparisonQuery, 'levels'> & { levels: readonly Cell[] },
): Question<Comparison> {
  const levels = labelsOf(request.levels);
  const repeated = levels.findIndex((level, index) => levels.indexOf(level) < index);
  if (repeated >= 0)
    throw new ModelError('invalid_request', `"${levels[repeated]}" is listed twice.`, ['levels', String(repeated)]);
  return {
    isQuick: isQuick(fit, levels.length ** 2),
    seenBy: null,
    answer: () => compare(fit, { ...request, levels }),
  };
}
