// A question to a fit, taken as far as can be done before its answer: what it will cost, and what it needs loaded.
import { ModelError } from '../messages/errors.js';
import type { Cell } from '../model/table.js';
import { seenBy, type SeenBy } from './candidates.js';
import { compare, type Comparison } from './compare.js';
import type { JointDraws } from './joint-draws.js';
import { levelsOfFactor } from './names.js';
import { predict, type Prediction } from './predict.js';
import { isScreenable, rank, type Ranked, type RankingQuery } from './rank.js';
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
/** Levels are screened at about this many to the cost of a row. */
const LEVELS_PER_ROW = 5000;

function isQuick({ count, model, thresholds }: JointDraws, rows: number): boolean {
  const cost = model.link === 'identity' ? 1 : LINK_COST * Math.max(1, thresholds.length);
  return rows <= 1 || rows * count * cost <= MAX_QUICK_WORK;
}

function labelsOf(cells: readonly Cell[]): string[] {
  return cells.map((cell) => cleanLabel(cell) ?? '');
}

export function askPredictions(
  fit: JointDraws,
  { rows, interval }: { rows: readonly Row[]; interval: number },
): Question<{ predictions: Prediction[]; categories: JointDraws['model']['categories'] }> {
  return {
    isQuick: isQuick(fit, rows.length),
    seenBy: null,
    answer() {
      try {
        return { predictions: predict(fit, tableFromRows(rows), interval), categories: fit.model.categories };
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
): Question<{ items: Ranked[]; seed: number | undefined }> {
  const seed =
    request.strategy === 'thompson' ? (request.seed ?? crypto.getRandomValues(new Uint32Array(1))[0] >>> 1) : undefined;
  const query = { ...request, exclude: labelsOf(request.exclude), seed: seed ?? 0 };
  const levels = levelsOfFactor(fit, query.factor);
  const rows = isScreenable(fit, query)
    ? levels / LEVELS_PER_ROW + Math.min(levels, query.limit) / 2
    : (query.candidates?.length ?? levels);
  return {
    isQuick: isQuick(fit, rows),
    seenBy: seenBy(fit, query),
    answer: (seen) => ({ items: rank(fit, query, seen), seed }),
  };
}

export function askComparison(
  fit: JointDraws,
  request: { factor: string; levels: readonly Cell[]; coefficient?: string; interval: number },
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
