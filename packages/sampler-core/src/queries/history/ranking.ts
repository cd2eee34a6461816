// What a ranking needs of a history besides its draws.
import { resolveCandidate, type SeenBy } from '../candidates.js';
import type { Selection } from '../catalogue/selection.js';
import type { JointDraws } from '../joint-draws.js';
import { labelOf, levelCount } from '../label-index.js';
import type { Row } from '../rows-table.js';
import { groupingsOf, type History } from './owners.js';

/** The labels that `excludeSeen` leaves out on account of the history. */
export function seenInHistory(fit: JointDraws, { rows }: History, { ranked }: SeenBy): string[] {
  const groupings = groupingsOf(fit, rows);
  return rows.flatMap((_, row) => groupings.labelOf(ranked, row) ?? []);
}

/** Rows with every level of the history's factors that the ranking can meet. */
export function rowsOfRanking(
  fit: JointDraws,
  { factors }: History,
  { ranked, context }: { ranked: number; context: Row },
  { leftOut, candidates }: Selection,
): Row[] {
  const { labels } = fit.factors[ranked];
  const groupings = groupingsOf(fit, [context]);
  const variesByLevel = leftOut !== null && factors.some((factor) => groupings.labelOf(factor, 0) === null);
  const levels = Array.from({ length: variesByLevel ? levelCount(labels) : 0 }, (_, level) => labelOf(labels, level));
  const { columns } = fit.encoding.factors[ranked];
  const rows = [...(candidates ?? []), ...levels].map(
    (own, index) => resolveCandidate(own, index, columns, context).row,
  );
  return [context, ...rows];
}
