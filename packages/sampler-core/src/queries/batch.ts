// The same ranking for every level of another factor.
import { ModelError, type Warning } from '../messages/errors.js';
import { interactionParts } from '../model/factor.js';
import type { Table } from '../model/table.js';
import { rankingQuery, type RankingRequest } from './ask.js';
import { seenBy, type SeenBy, type SeenPairs } from './candidates.js';
import { distinctWarnings, rankSelection } from './catalogue/rank-selection.js';
import { select, type Selection } from './catalogue/selection.js';
import type { JointDraws } from './joint-draws.js';
import { labelOf, levelCount } from './label-index.js';
import { findFactor } from './names.js';
import type { RankingQuery } from './rank.js';
import { leavesOut, type Row } from './rows-table.js';

export type BatchRequest = Omit<RankingRequest, 'history'> & { for: string };

export interface BatchPlan {
  /** The factor whose levels each get a ranking, and how many it has. */
  factor: number;
  levels: number;
  query: RankingQuery & Pick<RankingRequest, 'excludeSeen'>;
  selection: Selection;
  /** The factors whose training pairs it needs. */
  seenBy: SeenBy | null;
}

export interface BatchPiece {
  /** The first level that is not in it. */
  next: number;
  rows: [owner: string, rank: number, level: string, score: number][];
  warnings: Warning[];
}

const MAX_WARNINGS = 20;
const MAX_PIECE_ROWS = 20_000;

function contextOf(fit: JointDraws, factor: number, level: number, common: Row): Row {
  const { columns } = fit.encoding.factors[factor];
  const parts = interactionParts(labelOf(fit.factors[factor].labels, level), columns.length) ?? [];
  return { ...common, ...Object.fromEntries(columns.map((column, part) => [column, parts[part]])) };
}

/** It ranks for the first level, so that what is wrong with the request is found here. */
export function planBatch(fit: JointDraws, request: BatchRequest, catalogue: Table | null): BatchPlan {
  const factor = findFactor(fit, request.for, ['for']);
  if (factor === findFactor(fit, request.factor))
    throw new ModelError('invalid_request', `"for" and "factor" are both "${request.for}". Rank items for users.`, [
      'for',
    ]);
  const given = fit.encoding.factors[factor].columns.find((column) => !leavesOut(request.context, column));
  if (given !== undefined) {
    const message = `The batch runs over every "${given}", so the context cannot give one. Leave it out.`;
    throw new ModelError('invalid_request', message, ['context', given]);
  }
  const query = rankingQuery(request);
  const first = { ...query, context: contextOf(fit, factor, 0, query.context) };
  const selection = select(fit, first, catalogue);
  rankSelection(fit, first, selection, []);
  return { factor, levels: levelCount(fit.factors[factor].labels), query, selection, seenBy: seenBy(fit, first) };
}

/** At most a few, since some name a level. */
export function batchWarnings(warnings: readonly Warning[]): Warning[] {
  return distinctWarnings(warnings).slice(0, MAX_WARNINGS);
}

/** Ranks for the levels from `from` on, until `to` or until the time is up. */
export function rankBatch(input: {
  fit: JointDraws;
  plan: BatchPlan;
  pairs: SeenPairs | null;
  from: number;
  to: number;
  milliseconds: number;
}): BatchPiece {
  const { fit, plan, pairs } = input;
  const deadline = performance.now() + input.milliseconds;
  const piece: BatchPiece = { next: input.from, rows: [], warnings: [] };
  do {
    const query = { ...plan.query, context: contextOf(fit, plan.factor, piece.next, plan.query.context) };
    const level = seenBy(fit, query)?.level ?? -1;
    const seen = pairs && level >= 0 ? [...pairs.partners.subarray(pairs.starts[level], pairs.starts[level + 1])] : [];
    const { items, warnings } = rankSelection(fit, query, plan.selection, seen);
    const owner = labelOf(fit.factors[plan.factor].labels, piece.next);
    items.forEach((item, place) => piece.rows.push([owner, place + 1, item.level, item.score]));
    if (warnings.length > 0) piece.warnings = batchWarnings([...piece.warnings, ...warnings]);
  } while (++piece.next < input.to && piece.rows.length < MAX_PIECE_ROWS && performance.now() < deadline);
  return piece;
}
