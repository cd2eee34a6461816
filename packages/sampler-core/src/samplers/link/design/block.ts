// The cells in the order of one factor's levels, which is how that factor's updates read them.
import type { Arena } from '../../../kernels/arena.js';
import type { CurveRows } from '../../../kernels/curves.js';
import type { Lanes, Pattern } from '../../../kernels/kernels.js';
import type { LevelRows, Likelihood, RowTerm } from '../../../kernels/row-kernels.js';
import { bucketOfPlace, bucketStarts, placesInBuckets, sortIntoBuckets, type Buckets } from '../../../math/buckets.js';
import { countByCode, scattered, sumByCode } from '../../../math/coded.js';
import { newIntegers } from '../../../math/shared.js';
import { weighted } from '../../../math/vectors.js';
import { cutLevels } from '../../shared/parts.js';
import type { Sparse } from '../../shared/sparse.js';
import type { Cells } from './cells.js';

export const TILE_ROWS = 512;
/** In rows: what a level costs in a pass besides its own. */
const LEVEL_OVERHEAD = 2;

/** The fixed columns that each level's rows touch, and the level and the column of each such entry. */
export interface CorePattern extends Pattern {
  entryLevels: RowTerm;
  entryColumns: RowTerm;
}

/** Arrays by row are in this block's order. In padding a code is that of its vector's hidden zero, and a value is 0. */
export interface Block {
  levels: number;
  rows: LevelRows;
  /** Of the parts of a pass over tiles. */
  partBounds: number[];
  /** z, with null for the intercept. */
  covariates: (Float64Array | null)[];
  /** Σ z · events by level. */
  events: Lanes[];
  /** The other factors. */
  others: { factor: number; codes: Int32Array; terms: RowTerm[] }[];
  patterns: RowTerm | null;
  weights: Float64Array | null;
  likelihood: Likelihood;
  curveRows: CurveRows | null;
  /** Only for the factors of a latent term, whose covariates change. */
  cellEvents: Float64Array | null;
}

/** The place of each cell, and the levels' rows. */
function placeCells(arena: Arena, codes: Int32Array, levels: number): { places: Int32Array; rows: LevelRows } {
  const [starts, counts] = [arena.integers(levels + 1), arena.integersFrom(countByCode(codes, levels))];
  for (let level = 0; level < levels; level++) starts[level + 1] = starts[level] + 4 * Math.ceil(counts[level] / 4);
  return { places: placesInBuckets(codes, starts), rows: { starts, counts } };
}

interface Shared {
  /** By factor. */
  levelCounts: readonly number[];
  patternCount: number;
  parts: number;
  mills: Float64Array;
  /** By cell. */
  curveRows: CurveRows | null;
  latent: { factors: readonly number[] } | null;
}

export function buildBlock(
  arena: Arena,
  cells: Cells,
  factor: number,
  { levelCounts, patternCount, parts, mills, curveRows, latent }: Shared,
): Block {
  const [{ codes, covariates }, levels] = [cells.factors[factor], levelCounts[factor]];
  const { places, rows } = placeCells(arena, codes, levels);
  const length = rows.starts[levels];
  const placedCodes = (own: Int32Array, padding: number): Int32Array =>
    scattered(own, places, arena.integers(length, padding));
  const placedValues = <Values extends Float64Array | null>(own: Values): Values =>
    (own && scattered(own, places, arena.doubles(length))) as Values;
  const eventsOf = (values: Float64Array | null): Lanes =>
    cells.events
      ? arena.broadcast(sumByCode(cells.count, codes, levels, weighted(values, cells.events)))
      : arena.lanes(levels);

  return {
    levels,
    rows,
    partBounds: cutLevels(rows.starts, parts, LEVEL_OVERHEAD),
    covariates: covariates.map(placedValues),
    events: covariates.map(eventsOf),
    others: cells.factors.flatMap((other, index) => {
      if (index === factor) return [];
      const placed = placedCodes(other.codes, levelCounts[index]);
      const terms = other.covariates.map((values) => ({ column: 0, codes: placed, values: placedValues(values) }));
      return { factor: index, codes: placed, terms };
    }),
    patterns: cells.patterns && { column: 0, codes: placedCodes(cells.patterns, patternCount), values: null },
    weights: placedValues(cells.weights),
    cellEvents: latent?.factors.includes(factor) ? placedValues(cells.events) : null,
    likelihood: { name: cells.kernel, response: placedValues(cells.response), sizes: placedValues(cells.sizes), mills },
    curveRows: curveRows && {
      codes: placedCodes(curveRows.codes, 0),
      blend: curveRows.blend && {
        values: placedValues(curveRows.blend.values),
        secondCodes: placedCodes(curveRows.blend.secondCodes, 0),
        secondValues: placedValues(curveRows.blend.secondValues),
      },
    },
  };
}

/** The patterns of each level's cells. */
export function patternsByLevel({ factors, patterns }: Cells, factor: number, levels: number): Buckets {
  const { codes } = factors[factor];
  const starts = bucketStarts(countByCode(codes, levels));
  return { starts, rows: patterns ? sortIntoBuckets(codes, starts, patterns) : newIntegers(codes.length) };
}

export function storeCorePattern(arena: Arena, { starts, columns }: Pick<Sparse, 'starts' | 'columns'>): CorePattern {
  const pattern = { starts: arena.integersFrom(starts), columns: arena.integersFrom(columns) };
  const levelOfEntry = bucketOfPlace(starts, arena.integers(columns.length));
  return {
    ...pattern,
    entryLevels: { column: 0, codes: levelOfEntry, values: null },
    entryColumns: { column: 0, codes: pattern.columns, values: null },
  };
}
