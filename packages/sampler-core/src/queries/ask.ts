// A question to a fit, taken as far as can be done before its answer: what it will cost, and what it needs loaded.
import { meanCurve } from '../families/index.js';
import { ModelError } from '../messages/errors.js';
import type { Cell, Table } from '../model/table.js';
import { seenBy, unknownSeenBy, type SeenBy } from './candidates.js';
import type { Filter } from './catalogue/filter.js';
import { distinctWarnings, rankSelection } from './catalogue/rank-selection.js';
import { catalogueNeed, select, type CatalogueNeed } from './catalogue/selection.js';
import { unknownColumns } from './cautions.js';
import { compare, type Comparison, type ComparisonQuery } from './compare.js';
import { historyOfContext, historyOfRows } from './history/owners.js';
import { rowsOfRanking, seenInHistory } from './history/ranking.js';
import { withHistory } from './history/with-history.js';
import type { JointDraws } from './joint-draws.js';
import { similar, type Neighbours, type SimilarityQuery } from './latent/similar.js';
import { findFactor, findGroups } from './names.js';
import { predict, type Predictions } from './predict.js';
import { rankingWork, type Ranking, type RankingQuery } from './rank.js';
import { cleanLabel, tableFromRows, type Row } from './rows-table.js';

export interface Loaded {
  partners?: ArrayLike<number>;
  catalogue?: Table;
}

export interface Question<Answer> {
  /** Whether answering takes about a millisecond or less. */
  isQuick: boolean;
  /** The training pairs that it needs, to leave out what a level has seen. */
  seenBy: SeenBy | null;
  /** The level whose training pairs a history needs. A question with this or a catalogue is never quick. */
  partnersOf?: SeenBy | null;
  catalogue?: CatalogueNeed;
  /** A `ModelError` from here names the field of the request that is at fault. */
  answer(seen: Iterable<number>, loaded?: Loaded): Answer;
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

/** Runs `work`, and places what it finds wrong under `field`, unless that is in the history. */
function under<Result>(field: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ModelError) || error.field[0] === 'history') throw error;
    throw new ModelError(error.code, error.message, [field, ...error.field]);
  }
}

export function askPredictions(
  fit: JointDraws,
  request: { rows: readonly Row[]; interval: number; groups?: readonly string[]; history?: readonly Row[] },
): Question<Predictions & { categories: JointDraws['model']['categories'] }> {
  const { rows, interval } = request;
  const factors = findGroups(fit, request.groups);
  const history = request.history?.length && rows.length ? historyOfRows(fit, request.history, rows) : null;
  return {
    isQuick: !history && isQuick(fit, rows.length),
    seenBy: null,
    partnersOf: history?.taste,
    answer: (_, loaded) =>
      under('rows', () => {
        const updated = history ? withHistory(fit, history, rows, loaded?.partners) : { fit, warnings: [] };
        const answer = predict(updated.fit, tableFromRows(rows), interval, factors);
        const warnings = distinctWarnings([...unknownColumns(fit, rows), ...updated.warnings, ...answer.warnings]);
        return { ...answer, warnings, categories: fit.model.categories };
      }),
  };
}

export interface RankingRequest extends Omit<RankingQuery, 'exclude' | 'seed'> {
  exclude: readonly Cell[];
  excludeSeen?: boolean | string;
  seed?: number;
  history?: readonly Row[];
  catalogue?: string;
  filter?: Filter;
}

/** With its labels cleaned, and with a seed. */
export function rankingQuery(request: RankingRequest): RankingRequest & RankingQuery {
  const seed =
    request.strategy === 'thompson' ? (request.seed ?? crypto.getRandomValues(new Uint32Array(1))[0] >>> 1) : 0;
  return { ...request, exclude: labelsOf(request.exclude), seed };
}

export function askRanking(fit: JointDraws, request: RankingRequest): Question<Ranking & { seed: number | undefined }> {
  const query = rankingQuery(request);
  const { context, filter } = query;
  const [ranked, goesBy, catalogue] = [findFactor(fit, query.factor), seenBy(fit, query), catalogueNeed(fit, query)];
  const history = query.history?.length ? historyOfContext(fit, query.history, context, ranked) : null;
  return {
    isQuick: !history && !catalogue && !filter && isQuick(fit, rankingWork(fit, query)),
    seenBy: goesBy,
    partnersOf: history?.taste,
    catalogue,
    answer(seen, loaded) {
      const selection = select(fit, query, loaded?.catalogue ?? null);
      const updated = history
        ? withHistory(fit, history, rowsOfRanking(fit, history, { ranked, context }, selection), loaded?.partners)
        : { fit, warnings: unknownSeenBy(fit, goesBy, context) };
      const exclude = history && goesBy ? [...query.exclude, ...seenInHistory(fit, history, goesBy)] : query.exclude;
      const answer = rankSelection(updated.fit, { ...query, exclude }, selection, [...seen]);
      const warnings = distinctWarnings([...answer.warnings, ...updated.warnings]);
      return { ...answer, warnings, seed: query.strategy === 'thompson' ? query.seed : undefined };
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
