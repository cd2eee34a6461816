// Which levels a ranking chooses among, and the row that each stands for.
import { bucketRows } from '../math/buckets.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { interactionLabel, interactionParts } from '../model/factor.js';
import type { Cell } from '../model/table.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel } from './label-index.js';
import { findFactor } from './names.js';
import { cellOf, cleanLabel, type Row } from './rows-table.js';
import { sharedArray } from './shared-arrays.js';

/** A label, or a row with the label and the candidate's own covariates. */
export type Candidate = Cell | Row;

/** For each level of one factor, the levels of another that share a row with it. */
export interface SeenPairs {
  starts: Int32Array;
  partners: Int32Array;
}

/** The level of `factor` whose partners in the factor `ranked` are to be left out. */
export interface SeenBy {
  ranked: number;
  factor: number;
  level: number;
}

export function seenPairs(
  contextCodes: ArrayLike<number>,
  contextLevels: number,
  rankedCodes: ArrayLike<number>,
): SeenPairs {
  const buckets = bucketRows(Int32Array.from(contextCodes), contextLevels);
  const pairs = {
    starts: sharedArray(Int32Array, contextLevels + 1),
    partners: sharedArray(Int32Array, rankedCodes.length),
  };
  pairs.starts.set(buckets.starts);
  buckets.rows.forEach((row, index) => (pairs.partners[index] = rankedCodes[row]));
  return pairs;
}

function labelIn(row: Row, columns: readonly string[]): string | null {
  const parts = columns.flatMap((column) => cleanLabel(cellOf(row, column)) ?? []);
  return parts.length < columns.length ? null : interactionLabel(parts);
}

/**
 * The factor whose pairs `excludeSeen` leaves out, and the context's level of it, which is −1 if that is new. Unless it
 * is named, it is the largest factor of the model that shares no column with the ranked one and that the context gives.
 */
export function seenBy(
  fit: JointDraws,
  query: { factor: string; context: Row; excludeSeen?: boolean | string },
): SeenBy | null {
  if (!query.excludeSeen) return null;
  const { factors } = fit.encoding;
  const ranked = findFactor(fit, query.factor);
  const size = (factor: number): number => fit.factors[factor].labels.starts.length;
  const others = [...factors.keys()]
    .filter((factor) => !factors[factor].columns.some((column) => factors[ranked].columns.includes(column)))
    .sort((left, right) => size(right) - size(left));
  const factor =
    query.excludeSeen === true
      ? (others.find((other) => labelIn(query.context, factors[other].columns) !== null) ?? others.at(0))
      : findFactor(fit, query.excludeSeen, ['excludeSeen']);
  if (factor === undefined || !others.includes(factor)) {
    throw new ModelError(
      'invalid_request',
      `"excludeSeen" needs a factor besides "${query.factor}", such as the user.`,
      ['excludeSeen'],
    );
  }
  const label = labelIn(query.context, factors[factor].columns);
  return { ranked, factor, level: label === null ? -1 : findLevel(fit.factors[factor].labels, label) };
}

/** Says so where the context has no known level to go by. */
export function unknownSeenBy(fit: JointDraws, seen: SeenBy | null, context: Row): Warning[] {
  if (!seen || seen.level >= 0) return [];
  const { name, columns } = fit.encoding.factors[seen.factor];
  const label = labelIn(context, columns);
  const cause = label === null ? 'the context gives none' : `the fit has no rows of "${label}"`;
  const message = `"excludeSeen" left nothing out: it goes by "${name}", and ${cause}. To go by another factor, give its name as "excludeSeen".`;
  return [{ code: 'nothing_excluded', message }];
}

/** A candidate's label, and its row on top of the context. */
export function resolveCandidate(
  candidate: Candidate,
  index: number,
  columns: readonly string[],
  context: Row,
): { label: string; row: Row } {
  const own = typeof candidate === 'object' && candidate !== null ? candidate : { level: candidate };
  const given = own === candidate ? labelIn({ ...context, ...own }, columns) : null;
  const label =
    (columns.some((column) => cellOf(own, column) !== null) ? given : null) ?? cleanLabel(cellOf(own, 'level'));
  const parts = label === null ? null : interactionParts(label, columns.length);
  if (label === null || !parts) {
    throw new ModelError(
      'invalid_request',
      `Candidate ${index + 1} names no level. Give its label, or an object with ${columns.map((column) => `"${column}"`).join(' and ')}.`,
      [String(index)],
    );
  }
  return {
    label,
    row: {
      ...context,
      ...(own === candidate && own),
      ...Object.fromEntries(columns.map((column, part) => [column, parts[part]])),
    },
  };
}
