// Orders a factor's levels by their predicted response in a context.
import { meanCurve } from '../families/index.js';
import { selectQuantile } from '../math/selection.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { listed } from '../messages/text.js';
import { quickRandom } from '../random/seeded.js';
import { resolveCandidate, type Candidate } from './candidates.js';
import { isLopsided, skewedMean, transformedResponse, unknownColumns } from './cautions.js';
import { describeRestrictions, emptyContext, restrictionsOf, suppliedAttributes, tableOfLevels } from './context.js';
import { meanAndSd } from './intervals.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel, hashText, labelOf, levelCount, levelKey } from './label-index.js';
import { sideOf } from './latent/draws.js';
import { ALWAYS_SCORED } from './latent/sketch.js';
import { addLatent, meanLatent } from './latent/vectors.js';
import { addSeenLevel, LinearPredictor, vectorOf } from './linear-predictor.js';
import { findFactor } from './names.js';
import { checkFinite, readSizes, RowWorkspace } from './row-workspace.js';
import { leavesOut, tableFromRows, type Row } from './rows-table.js';
import {
  withLatent,
  isScreenable,
  shortlist,
  shortlistLength,
  surroundingsByLevel,
  type Screening,
  type Strategy,
} from './screen.js';

export interface RankingQuery {
  factor: string;
  context: Row;
  candidates?: readonly Candidate[];
  exclude: readonly string[];
  strategy: Strategy;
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

export interface Ranking {
  items: Ranked[];
  filled: string[];
  warnings: Warning[];
}

/** Levels are screened at about this many to the cost of scoring one: by their intercepts, and with their attributes. */
const LEVELS_PER_ROW = { alone: 5000, withAttributes: 100 };

function isRow(candidate: Candidate): candidate is Row {
  return typeof candidate === 'object' && candidate !== null;
}

class Ranker {
  private readonly workspace: RowWorkspace;
  private readonly screening: Screening;
  private readonly otherFactors: number[];
  private readonly skewed = new Set<string>();
  private readonly warnings: Warning[] = [];
  private filled: string[] = [];

  constructor(
    private readonly fit: JointDraws,
    private readonly factor: number,
    private readonly query: RankingQuery,
  ) {
    this.workspace = new RowWorkspace(fit);
    this.screening = { ...query, draw: Math.floor(quickRandom(hashText(String(query.seed)))() * fit.count) };
    this.otherFactors = [...fit.factors.keys()].filter((other) => other !== factor);
  }

  /** `excluded` are levels, or −1. */
  rank(excluded: readonly number[]): Ranking {
    const { fit, query } = this;
    const { context, candidates, limit } = query;
    const scored = candidates ? this.scoreCandidates(candidates, excluded) : this.scoreLevels(excluded);
    const items = scored.sort((left, right) => right.score - left.score).slice(0, limit);
    const skewed = items.filter(({ level }) => this.skewed.has(level)).map(({ level }) => `"${level}"`);
    const advice = 'For a typical value, ask for predictions and use their "median".';
    const warnings = [
      ...unknownColumns(fit, [context, ...(candidates ?? []).filter(isRow)], candidates ? ['level'] : []),
      ...this.warnings,
      ...(skewed.length ? [skewedMean(listed(skewed), advice)] : []),
      ...transformedResponse(fit, 'These scores'),
    ];
    return { items, filled: this.filled, warnings };
  }

  private scoreLevels(excluded: readonly number[]): Ranked[] {
    const { fit, factor, query } = this;
    const { labels } = fit.factors[factor];
    const levels = levelCount(labels);
    const restrictions = restrictionsOf(fit, factor, query.context);
    const outside: number[] = [];
    for (let level = 0; restrictions.length > 0 && level < levels; level++)
      if (!restrictions.every((restriction) => restriction.admits(level))) outside.push(level);
    if (outside.length === levels) {
      this.warnings.push(emptyContext(query.factor, restrictions));
      return [];
    }

    const leftOut = excluded.concat(outside);
    if (isScreenable(fit, factor)) {
      if (suppliedAttributes(fit, factor, query.context).length === 0) return this.scoreIntercepts(leftOut);
      if (levels - outside.length > ALWAYS_SCORED) return this.scoreRows(this.screenWithAttributes(leftOut));
    }
    const isLeftOut = new Set(leftOut);
    return this.scoreRows([...Array(levels).keys()].filter((level) => !isLeftOut.has(level)));
  }

  /** Where a level adds just its own intercept and latent term to what the context gives. */
  private scoreIntercepts(excluded: readonly number[]): Ranked[] {
    const { fit, factor } = this;
    const { row } = this.workspace;
    const table = tableFromRows([this.query.context]);
    const predictor = new LinearPredictor(fit, table, { groups: this.otherFactors });
    const newLevels = predictor.draw(0, row.predictor);
    this.heed(predictor);
    row.size = readSizes(fit, table)(0);
    const context = row.predictor.slice();
    const { mean, sd } = meanAndSd(context);
    const [{ latent }, side] = [fit, sideOf(fit.latent, factor)];
    const partner = latent && side >= 0 && predictor.vectorOf(latent, 1 - side, 0);
    const surroundings = withLatent(fit, factor, predictor, this.screening, { mean, variance: sd * sd });
    const exact = partner
      ? (level: number): number => mean + meanLatent(latent, partner, vectorOf(fit, latent, side, level))
      : undefined;
    return shortlist(fit, factor, this.screening, surroundings, excluded, exact).map((level) => {
      row.predictor.set(context);
      addSeenLevel(fit, factor, level, [1], row.predictor);
      if (partner) addLatent(latent, partner, vectorOf(fit, latent, side, level), row.predictor);
      return this.score(labelOf(fit.factors[factor].labels, level), newLevels, 0);
    });
  }

  private screenWithAttributes(excluded: readonly number[]): number[] {
    const { fit, factor, screening, otherFactors: groups } = this;
    const table = tableOfLevels(fit, factor, this.query.context);
    const predictor = new LinearPredictor(fit, table, { groups });
    // This refuses a context that lacks a covariate, which the screen would only turn into an empty list.
    predictor.draw(0, this.workspace.row.predictor);
    const surroundings = surroundingsByLevel(fit, predictor, { rows: table.rows, groups }, screening);
    return shortlist(fit, factor, screening, withLatent(fit, factor, predictor, screening, surroundings), excluded);
  }

  private scoreRows(levels: readonly number[]): Ranked[] {
    const { labels } = this.fit.factors[this.factor];
    return this.scoreCandidates(
      levels.map((level) => labelOf(labels, level)),
      [],
    );
  }

  private scoreCandidates(candidates: readonly Candidate[], excluded: readonly number[]): Ranked[] {
    const { fit, factor, query } = this;
    const { labels } = fit.factors[factor];
    const { columns } = fit.encoding.factors[factor];
    const resolved = candidates.map((candidate, index) => resolveCandidate(candidate, index, columns, query.context));
    const restrictions = restrictionsOf(fit, factor, query.context).filter(({ column }) => !columns.includes(column));
    const liesElsewhere = (candidate: Candidate, level: number): boolean =>
      restrictions.some((own) => !own.admits(level) && (!isRow(candidate) || leavesOut(candidate, own.column)));

    const identify = (label: string): number | string => {
      const level = findLevel(labels, label);
      return level >= 0 ? level : levelKey(label);
    };
    const done = new Set([...query.exclude.map(identify), ...excluded]);
    const elsewhere: string[] = [];
    const isScored = resolved.map(({ label }, index) => {
      const level = identify(label);
      if (done.size === done.add(level).size) return false;
      if (typeof level === 'string' || !liesElsewhere(candidates[index], level)) return true;
      elsewhere.push(`"${label}"`);
      return false;
    });
    if (elsewhere.length) {
      const message = `Left out the candidates that do not lie in ${describeRestrictions(restrictions)}: ${listed(elsewhere)}. To rank one as if it did, give it that value itself.`;
      this.warnings.push({ code: 'outside_context', message });
    }

    // The others keep their places as empty rows, so that a message counts the candidates as the request does.
    const table = tableFromRows(resolved.map(({ row }, index) => (isScored[index] ? row : {})));
    const predictor = new LinearPredictor(fit, table, { sharesMissing: true, preferred: factor });
    this.heed(predictor);
    const sizeOf = readSizes(fit, table);
    const { row } = this.workspace;
    return resolved.flatMap(({ label }, index) => {
      if (!isScored[index]) return [];
      row.size = sizeOf(index);
      return this.score(label, predictor.draw(index, row.predictor), index);
    });
  }

  private heed(predictor: LinearPredictor): void {
    this.filled = predictor.filled;
    this.warnings.push(...predictor.warnings());
  }

  /** Of the row that is in the workspace. */
  private score(level: string, newLevels: string[], row: number): Ranked {
    const { strategy, interval, draw } = this.screening;
    const expected = this.workspace.expectedResponses();
    const { mean, sd } = meanAndSd(expected);
    checkFinite({ mean, sd }, row);
    if (sd > mean && meanCurve(this.fit.model) !== 'linear' && isLopsided(expected, mean)) this.skewed.add(level);
    if (strategy === 'mean' || strategy === 'thompson')
      return { level, score: strategy === 'mean' ? mean : expected[draw], mean, sd, newLevels };
    const score = selectQuantile(expected, (strategy === 'lowerBound' ? 1 - interval : 1 + interval) / 2);
    return { level, score, mean, sd, newLevels };
  }
}

/** About how many predictions a ranking costs as much as. */
export function rankingWork(fit: JointDraws, query: RankingQuery): number {
  const factor = findFactor(fit, query.factor);
  const levels = levelCount(fit.factors[factor].labels);
  if (query.candidates || !isScreenable(fit, factor)) return query.candidates?.length ?? levels;
  if (suppliedAttributes(fit, factor, query.context).length === 0 && sideOf(fit.latent, factor) < 0) {
    const isRestricted = restrictionsOf(fit, factor, query.context).length > 0;
    return levels / LEVELS_PER_ROW[isRestricted ? 'withAttributes' : 'alone'] + Math.min(levels, query.limit) / 2;
  }
  if (levels <= ALWAYS_SCORED) return levels;
  return levels / LEVELS_PER_ROW.withAttributes + shortlistLength(fit, query, levels, true);
}

/** `seen` holds levels to leave out besides those of `query.exclude`. */
export function rank(fit: JointDraws, query: RankingQuery, seen: Iterable<number> = []): Ranking {
  const factor = findFactor(fit, query.factor);
  const excluded = [...seen, ...query.exclude.map((label) => findLevel(fit.factors[factor].labels, label))];
  try {
    return new Ranker(fit, factor, query).rank(excluded);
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
