// Ranks the two parts of a selection, and merges them.
import { ModelError, type Warning } from '../../messages/errors.js';
import type { JointDraws } from '../joint-draws.js';
import { rank, type Ranking, type RankingQuery } from '../rank.js';
import type { Selection } from './selection.js';

export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

function rankCandidates(fit: JointDraws, query: RankingQuery, { origin }: Selection, seen: Iterable<number>): Ranking {
  try {
    return rank(fit, query, seen);
  } catch (error) {
    if (!origin || !(error instanceof ModelError) || error.field[0] !== 'candidates') throw error;
    const isCatalogue = origin.field === 'catalogue';
    const message = error.message.replace(/\b([Cc])andidate (\d+)/, (_, first: string, number: string) => {
      const place = origin.places[Number(number) - 1] + 1;
      return isCatalogue ? `${first === 'C' ? 'R' : 'r'}ow ${place} of the catalogue` : `${first}andidate ${place}`;
    });
    throw new ModelError(error.code, message, [origin.field]);
  }
}

export function rankSelection(fit: JointDraws, query: RankingQuery, selection: Selection, seen: number[]): Ranking {
  const { leftOut, candidates } = selection;
  const parts = [
    ...(leftOut ? [rank(fit, { ...query, candidates: undefined }, seen.concat(leftOut))] : []),
    ...(candidates ? [rankCandidates(fit, { ...query, candidates }, selection, seen)] : []),
  ];
  return {
    items: parts
      .flatMap(({ items }) => items)
      .sort((left, right) => right.score - left.score)
      .slice(0, query.limit),
    filled: [...new Set(parts.flatMap(({ filled }) => filled))],
    warnings: distinctWarnings([...selection.warnings, ...parts.flatMap(({ warnings }) => warnings)]),
  };
}
