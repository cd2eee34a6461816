// The rows of a model, laid out for the kernels. It is built once and shared by all chains.
import type { Arena } from '../../kernels/arena.js';
import type { Lanes, Likelihood, Pattern, RowTerm } from '../../kernels/kernels.js';
import { bucketRows, type Buckets } from '../../math/buckets.js';
import { MILLS_COEFFICIENTS } from '../../math/special.js';
import { mean } from '../../math/vectors.js';
import type { ColumnSet } from '../../model/covariates/fixed-design.js';
import type { Location } from '../../model/fixed-effects.js';
import type { Model } from '../../model/model.js';
import type { CorrelatedRun, RandomFactor } from '../../model/random-effects.js';
import type { Prior } from '../../priors/prior.js';
import { crossWithLevels } from '../shared/cross-products.js';
import { priorSystem } from '../shared/locations.js';
import { findShifts, type Shift } from '../shared/shift-design.js';

/** A factor whose row i has the covariates z_i. Matrices over its coefficients are packed triangles. */
export interface FactorDesign {
  levels: number;
  /** z, and z zᵀ. */
  terms: RowTerm[];
  products: RowTerm[];
  /** Sums over the rows of a level. */
  membership: RowTerm;
  /** The mean of z zᵀ over the rows. */
  meanProducts: number[];
  scalePriors: Prior[];
  runs: CorrelatedRun[];
  buckets: Buckets;
  /** The fixed columns that each level's rows touch, and the level and the column of each such entry. */
  pattern: Pattern;
  entryLevels: RowTerm;
  entryColumns: RowTerm;
}

/** How often each distinct value of the response occurs, in ascending order. */
export interface Histogram {
  values: number[];
  counts: number[];
}

export interface Design {
  rows: number;
  likelihood: Likelihood;
  offset: Float64Array | null;
  /** Vectors over the fixed columns have one more element, which stands for "none" and stays 0 in γ. */
  fixed: { width: number; sets: ColumnSet[]; terms: RowTerm[]; hasIntercept: boolean; priorSystem: Lanes };
  locations: Location[];
  factors: FactorDesign[];
  /** `coefficients` pairs those of the fine and the coarse factor that have the same covariate. */
  shifts: { shift: Shift; coefficients: [number, number][] }[];
  extraPrior: Prior | null;
  /** For the negative binomial and for ordered categories. */
  histogram: Histogram;
  categories: RowTerm | null;
}

function buildFactor(
  arena: Arena,
  { codes: levelOfRow, labels, coefficients, runs }: RandomFactor,
  sets: readonly ColumnSet[],
): FactorDesign {
  const codes = arena.integersFrom(levelOfRow);
  const termOf = (values: Float64Array | null): RowTerm => ({
    column: 0,
    codes,
    values: values && arena.doublesFrom(values),
  });
  const terms = coefficients.map(({ values }) => termOf(values));
  const products = terms.flatMap((left, r) =>
    terms.slice(0, r + 1).map((right) => {
      const other = right.values;
      if (!other) return left;
      return left.values ? termOf(left.values.map((value, row) => value * other[row])) : right;
    }),
  );

  const buckets = bucketRows(levelOfRow, labels.length);
  const { starts, columns } = crossWithLevels(buckets, sets, null);
  const pattern = { starts: arena.integersFrom(starts), columns: arena.integersFrom(columns) };
  const levelOfEntry = arena.integers(columns.length);
  for (let level = 0; level < labels.length; level++) levelOfEntry.fill(level, starts[level], starts[level + 1]);
  return {
    levels: labels.length,
    terms,
    products,
    membership: termOf(null),
    meanProducts: products.map(({ values }) => (values ? mean(values) : 1)),
    scalePriors: coefficients.map(({ prior }) => prior),
    runs,
    buckets: { starts: arena.integersFrom(buckets.starts), rows: arena.integersFrom(buckets.rows) },
    pattern,
    entryLevels: { column: 0, codes: levelOfEntry, values: null },
    entryColumns: { column: 0, codes: pattern.columns, values: null },
  };
}

function histogramOf(response: Float64Array, always: number): Histogram {
  const counts = new Map(Array.from({ length: always }, (_, value) => [value, 0]));
  for (const value of response) counts.set(value, (counts.get(value) ?? 0) + 1);
  const values = [...counts.keys()].sort((left, right) => left - right);
  return { values, counts: values.map((value) => counts.get(value) ?? 0) };
}

export function buildDesign(arena: Arena, model: Model): Design {
  const { likelihood: name, response, sizes, offset, fixed, locations, factors } = model;
  const rows = response.length;
  const kernelSizes =
    name === 'poisson' ? response.map((count) => Math.log(count || 1)) : (sizes ?? new Float64Array(rows).fill(1));
  const sets = fixed.sets.map((set) => ({
    ...set,
    codes: set.codes && arena.integersFrom(set.codes),
    values: set.values && arena.doublesFrom(set.values),
  }));
  const categories = model.outline.resolved.categories?.length ?? 0;
  const namesOf = (factor: number): string[] => factors[factor].coefficients.map((coefficient) => coefficient.name);

  return {
    rows,
    likelihood: {
      name,
      response: arena.doublesFrom(response),
      sizes: arena.doublesFrom(kernelSizes),
      mills: arena.doublesFrom(MILLS_COEFFICIENTS),
    },
    offset: offset && arena.doublesFrom(offset),
    fixed: {
      ...fixed,
      sets,
      terms: sets.map(({ start, codes, values }) => ({
        column: start,
        codes: codes && arena.integersFrom(codes.map((code) => (code < 0 ? fixed.width - start : code))),
        values,
      })),
      priorSystem: arena.broadcast(priorSystem(locations, fixed.width)),
    },
    locations,
    factors: factors.map((factor) => buildFactor(arena, factor, sets)),
    shifts: findShifts(
      arena,
      factors.map((_, index) => [index]),
      factors,
    ).map((shift) => ({
      shift,
      coefficients: namesOf(shift.fine.factor)
        .map((coefficient, index): [number, number] => [index, namesOf(shift.coarse.factor).indexOf(coefficient)])
        .filter(([, other]) => other >= 0),
    })),
    extraPrior: model.familyPriors.at(0) ?? null,
    histogram: categories || name === 'negbinomial' ? histogramOf(response, categories) : { values: [], counts: [] },
    categories: categories ? { column: 0, codes: arena.integersFrom(response), values: null } : null,
  };
}
