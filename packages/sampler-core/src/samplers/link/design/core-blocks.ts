// Chooses the factors beside which the fixed effects move. Each such move costs a pass, and an exp for each pattern.
import type { Arena } from '../../../kernels/arena.js';
import { indices, type Buckets } from '../../../math/buckets.js';
import { sumByCode } from '../../../math/coded.js';
import { forTeam } from '../../../math/shared.js';
import { weighted } from '../../../math/vectors.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import { crossVector, crossWithLevels, widthOf } from '../../shared/cross-products.js';
import type { Sparse } from '../../shared/sparse.js';
import { patternsByLevel, storeCorePattern, type CorePattern } from './block.js';
import type { Cells } from './cells.js';
import type { Patterns } from './patterns.js';

/** Below this many entries of the fixed design, a move beside every factor costs less than being wrong about one. */
const FEW_ENTRIES = 50_000;
/** A factor whose levels explain this share of a column's variance would hold its coefficient back. */
const MIMICKED_SHARE = 0.2;

function mimicsAColumn(
  cross: Sparse,
  { starts, rows }: Buckets,
  sets: readonly ColumnSet[],
  patterns: number,
): boolean {
  const cellsOfPattern = forTeam(sumByCode(rows.length, rows, patterns, null));
  const sums = crossVector(sets, cellsOfPattern);
  const squares = crossVector(
    sets.map((set) => ({ ...set, values: weighted(set.values, set.values) })),
    cellsOfPattern,
  );
  const between = new Float64Array(sums.length);
  for (let level = 0; level + 1 < starts.length; level++) {
    for (let entry = cross.starts[level]; entry < cross.starts[level + 1]; entry++)
      between[cross.columns[entry]] += cross.values[entry] ** 2 / (starts[level + 1] - starts[level]);
  }
  return sums.some((sum, column) => {
    const common = (sum * sum) / rows.length;
    return (
      squares[column] - common > 1e-9 * squares[column] &&
      between[column] - common > MIMICKED_SHARE * (squares[column] - common)
    );
  });
}

/** By factor; null for one beside which they do not move. They always move beside the factor `main`. */
export function planCoreMoves(
  arena: Arena,
  cells: Cells,
  patterns: Patterns,
  levelCounts: readonly number[],
  main: number,
): (CorePattern | null)[] {
  const { sets } = patterns;
  const isSmall = cells.count * sets.length < FEW_ENTRIES;
  return levelCounts.map((levels, factor) => {
    if (widthOf(sets) === 0) return null;
    if (!cells.patterns)
      return factor === main || isSmall
        ? storeCorePattern(arena, { starts: indices(levels + 1), columns: new Int32Array(levels) })
        : null;
    const buckets = patternsByLevel(cells, factor, levels);
    const cross = crossWithLevels(buckets, sets, null);
    // Weights may hide what a level mimics, and so may slopes.
    const isUnsure = cells.weights !== null || cells.factors[factor].covariates.some((values) => values !== null);
    const moves = factor === main || isSmall || isUnsure || mimicsAColumn(cross, buckets, sets, patterns.count);
    return moves ? storeCorePattern(arena, cross) : null;
  });
}
