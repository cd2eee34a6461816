// Orders a factor's levels by their predicted response in a context.
import { normalQuantile } from '../math/normal-quantile.js';
import { selectQuantile, topIndices } from '../math/selection.js';
import { variance } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import { quickRandom } from '../random/seeded.js';
import { resolveCandidate, type Candidate } from './candidates.js';
import { meanAndSd } from './intervals.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel, hashText, labelOf, levelCount, levelKey } from './label-index.js';
import { addSeenLevel, LinearPredictor } from './linear-predictor.js';
import { findFactor } from './names.js';
import { checkFinite, readSizes, RowWorkspace } from './row-workspace.js';
import { tableFromRows, type Row } from './rows-table.js';

export interface RankingQuery {
  factor: string;
  context: Row;
  candidates?: readonly Candidate[];
  exclude: readonly string[];
  strategy: 'mean' | 'lowerBound' | 'upperBound' | 'thompson';
  interval: number;
  limit: number;
  seed: number;
}

export interface Ranked {
  level: string;
  score: number;
  mean: number;
  sd: number;
  newLevels: string[];
}

/** Beyond the limit, this many more are scored in full where the screening score is only an approximation. */
const SHORTLIST_MARGIN = 30;
const ALWAYS_SCORED = 300;

class Scorer {
  readonly workspace: RowWorkspace;
  /** The one joint draw that Thompson sampling goes by. */
  readonly draw: number;

  constructor(
    fit: JointDraws,
    private readonly query: RankingQuery,
  ) {
    this.workspace = new RowWorkspace(fit);
    this.draw = Math.floor(quickRandom(hashText(String(query.seed)))() * fit.count);
  }

  /** Of the row that is in the workspace. */
  score(level: string, newLevels: string[], row: number): Ranked {
    const { strategy, interval } = this.query;
    const expected = this.workspace.expectedResponses();
    const { mean, sd } = meanAndSd(expected);
    checkFinite({ mean, sd }, row);
    if (strategy === 'mean' || strategy === 'thompson')
      return { level, score: strategy === 'mean' ? mean : expected[this.draw], mean, sd, newLevels };
    return {
      level,
      score: selectQuantile(expected, (strategy === 'lowerBound' ? 1 - interval : 1 + interval) / 2),
      mean,
      sd,
      newLevels,
    };
  }
}

/** Whether a level adds just its own intercept to what the context gives. */
export function isScreenable(
  fit: JointDraws,
  { factor: name, candidates }: Pick<RankingQuery, 'factor' | 'candidates'>,
): boolean {
  const { factors, covariates } = fit.encoding;
  const own = factors[findFactor(fit, name)];
  const usesItsColumn = [
    ...factors.filter((other) => other !== own).flatMap(({ columns }) => columns),
    ...covariates.map(({ column }) => column),
  ].some((column) => own.columns.includes(column));
  return !candidates && !usesItsColumn && own.coefficients.every(({ parts }) => parts.length === 0);
}

let screeningScores = new Float64Array(0);

/** The levels worth scoring in full, by a normal approximation on the scale of the linear predictor. */
function shortlist(
  fit: JointDraws,
  factor: number,
  query: RankingQuery,
  context: Float64Array,
  excluded: Iterable<number>,
  draw: number,
): number[] {
  const { mean, variance: variances, draws } = fit.factors[factor].coefficients[0];
  const { strategy, interval, limit } = query;
  const { link } = fit.model;
  if (screeningScores.length < mean.length) screeningScores = new Float64Array(mean.length);
  const scores = screeningScores.subarray(0, mean.length);
  const isExact = strategy === 'thompson' || (strategy === 'mean' && link === 'identity');

  if (strategy === 'thompson') {
    for (let level = 0; level < scores.length; level++) scores[level] = draws[level * fit.count + draw];
  } else if (strategy === 'mean') {
    // Uncertainty raises the mean where the inverse link is convex, and lowers it where it is concave.
    const convexity =
      link === 'identity' || fit.thresholds.length > 0
        ? 0
        : link === 'log'
          ? 0.5
          : -0.5 * Math.tanh((meanAndSd(context).mean + mean[topIndices(mean, 1)[0]]) / 2);
    for (let level = 0; level < scores.length; level++) scores[level] = mean[level] + convexity * variances[level];
  } else {
    const [reach, contextVariance] = [
      normalQuantile((strategy === 'lowerBound' ? 1 - interval : 1 + interval) / 2),
      variance(context) || 0,
    ];
    for (let level = 0; level < scores.length; level++)
      scores[level] = mean[level] + reach * Math.sqrt(variances[level] + contextVariance);
  }
  for (const level of excluded) if (level >= 0) scores[level] = -Infinity;
  return topIndices(
    scores,
    isExact ? limit : scores.length <= ALWAYS_SCORED ? ALWAYS_SCORED : limit + Math.max(limit, SHORTLIST_MARGIN),
  );
}

function scoreShortlist(fit: JointDraws, factor: number, query: RankingQuery, excluded: Iterable<number>): Ranked[] {
  const scorer = new Scorer(fit, query);
  const { row } = scorer.workspace;
  const table = tableFromRows([query.context]);
  const newLevels = new LinearPredictor(fit, table).draw(0, row.predictor, factor);
  row.size = readSizes(fit, table)(0);
  const context = row.predictor.slice();
  return shortlist(fit, factor, query, context, excluded, scorer.draw).map((level) => {
    row.predictor.set(context);
    addSeenLevel(fit, factor, level, [1], row.predictor);
    return scorer.score(labelOf(fit.factors[factor].labels, level), newLevels, 0);
  });
}

function scoreEach(fit: JointDraws, factor: number, query: RankingQuery, excluded: Iterable<number>): Ranked[] {
  const { labels } = fit.factors[factor];
  const candidates =
    query.candidates ?? Array.from({ length: levelCount(labels) }, (_, level) => labelOf(labels, level));
  const resolved = candidates.map((candidate, index) =>
    resolveCandidate(candidate, index, fit.encoding.factors[factor].columns, query.context),
  );
  const table = tableFromRows(resolved.map(({ row }) => row));
  const [predictor, sizeOf, scorer] = [
    new LinearPredictor(fit, table, true),
    readSizes(fit, table),
    new Scorer(fit, query),
  ];
  const { row } = scorer.workspace;
  const identify = (label: string): number | string => {
    const level = findLevel(labels, label);
    return level >= 0 ? level : levelKey(label);
  };
  const done = new Set([...query.exclude.map(identify), ...excluded]);
  return resolved.flatMap(({ label }, index) => {
    if (done.size === done.add(identify(label)).size) return [];
    row.size = sizeOf(index);
    return scorer.score(label, predictor.draw(index, row.predictor), index);
  });
}

/** `seen` holds levels to leave out besides those of `query.exclude`. */
export function rank(fit: JointDraws, query: RankingQuery, seen: Iterable<number> = []): Ranked[] {
  const factor = findFactor(fit, query.factor);
  const excluded = [...seen, ...query.exclude.map((label) => findLevel(fit.factors[factor].labels, label))];
  try {
    const scored = (isScreenable(fit, query) ? scoreShortlist : scoreEach)(fit, factor, query, excluded);
    return scored.sort((left, right) => right.score - left.score).slice(0, query.limit);
  } catch (error) {
    // The rows that the messages speak of are the candidates, or the context alone.
    if (!(error instanceof ModelError)) throw error;
    const message = error.message.replace(/\b([Rr])ow (\d+)/, (_, first: string, number: string) =>
      query.candidates ? `${first === 'R' ? 'C' : 'c'}andidate ${number}` : `${first === 'R' ? 'T' : 't'}he context`,
    );
    throw new ModelError(
      error.code,
      message,
      query.candidates ? ['candidates', ...error.field] : ['context', ...error.field.slice(1)],
    );
  }
}
