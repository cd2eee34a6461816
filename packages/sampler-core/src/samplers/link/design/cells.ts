// A model's rows as the engine reads them. A cell is a row, several that are alike, or one side of an ordered category.
import { familyNamed } from '../../../families/index.js';
import type { RowKernelName } from '../../../kernels/row-kernels.js';
import { bucketOfPlace } from '../../../math/buckets.js';
import { sumByCode, taken } from '../../../math/coded.js';
import { distinctRows } from '../../../math/distinct.js';
import { rowPass } from '../../../math/passes.js';
import { forTeam, newDoubles, newIntegers } from '../../../math/shared.js';
import { weighted } from '../../../math/vectors.js';
import type { Model } from '../../../model/model.js';
import type { RandomFactor } from '../../../model/random-effects.js';

/** A cell's log likelihood is events · η + weight · its kernel's log density. Null events are 0, and null weights 1. */
export interface Cells {
  count: number;
  kernel: RowKernelName;
  events: Float64Array | null;
  weights: Float64Array | null;
  response: Float64Array | null;
  sizes: Float64Array | null;
  /** By factor: the level, and the covariate of each coefficient. */
  factors: { codes: Int32Array; covariates: (Float64Array | null)[] }[];
  /** Which pattern of fixed covariates it has, once those are known. */
  patterns: Int32Array | null;
}

/** What a pattern is made of, by cell. */
export interface FixedColumns {
  sets: { codes: Int32Array | null; values: Float64Array | null }[];
  offset: Float64Array | null;
  /** The threshold that is subtracted from η. */
  thresholds: Int32Array | null;
}

export function takeCells(cells: Cells, rows: Int32Array): Cells {
  return {
    count: rows.length,
    kernel: cells.kernel,
    events: taken(cells.events, rows),
    weights: taken(cells.weights, rows),
    response: taken(cells.response, rows),
    sizes: taken(cells.sizes, rows),
    factors: cells.factors.map(({ codes, covariates }) => ({
      codes: taken(codes, rows),
      covariates: covariates.map((values) => taken(values, rows)),
    })),
    patterns: taken(cells.patterns, rows),
  };
}

export function takeFixed({ sets, offset, thresholds }: FixedColumns, rows: Int32Array): FixedColumns {
  return {
    sets: sets.map(({ codes, values }) => ({ codes: taken(codes, rows), values: taken(values, rows) })),
    offset: taken(offset, rows),
    thresholds: taken(thresholds, rows),
  };
}

const describeSides = rowPass(
  'describeSides',
  2,
  (categories: Float64Array, starts: Int32Array, thresholds: Int32Array, successes: Float64Array, last: number) => {
    for (let row = 0; row < categories.length; row++) {
      const category = categories[row];
      let cell = starts[row];
      if (category > 0) {
        thresholds[cell] = category - 1;
        successes[cell++] = 1;
      }
      if (category < last) thresholds[cell] = category;
    }
  },
);

/**
 * Under the logit, P(category) = (1 − e^−gap) · logistic(η − lower) · logistic(upper − η). So a row is a success against
 * its lower threshold and a failure against its upper one, and the first factor needs no pass over the rows.
 */
function splitCategories(
  cells: Cells,
  fixed: FixedColumns,
  categories: Float64Array,
  last: number,
): [Cells, FixedColumns] {
  // The lowest and the highest category have one side each.
  const starts = newIntegers(cells.count + 1);
  for (let row = 0; row < cells.count; row++)
    starts[row + 1] = starts[row] + Number(categories[row] > 0) + Number(categories[row] < last);
  const rows = bucketOfPlace(starts);
  const [thresholds, successes] = [newIntegers(rows.length), newDoubles(rows.length)];
  describeSides(categories, starts, thresholds, successes, last);
  const split = takeCells(cells, rows);
  return [
    { ...split, events: weighted(successes, split.weights) },
    { ...takeFixed(fixed, rows), thresholds },
  ];
}

/** `factors` have their levels as the engine numbers them. */
export function cellsOf(
  model: Model,
  factors: readonly RandomFactor[],
  offset: Float64Array | null,
): [Cells, FixedColumns] {
  const { likelihood, response, sizes, frequencies } = model;
  if (likelihood === 'gaussian') throw new Error('A Gaussian model has an engine of its own');
  const fixed = { sets: model.fixed.sets, offset, thresholds: null };
  const cells: Cells = {
    count: response.length,
    kernel: likelihood === 'ordinalLogit' ? 'logistic' : likelihood,
    events: null,
    weights: frequencies,
    response: null,
    sizes: null,
    factors: factors.map(({ codes, coefficients }) => ({
      codes,
      covariates: coefficients.map(({ values }) => values),
    })),
    patterns: null,
  };
  switch (likelihood) {
    case 'ordinalLogit':
      return splitCategories(cells, fixed, response, (model.outline.resolved.categories?.length ?? 0) - 1);
    case 'logistic':
    case 'poisson':
      return [{ ...cells, events: weighted(response, frequencies), weights: weighted(sizes, frequencies) }, fixed];
    case 'negbinomial':
    case 'zeroInflatedNegbinomial':
      return [{ ...cells, events: weighted(response, frequencies), response }, fixed];
    case 'zeroInflatedPoisson':
      return [{ ...cells, events: weighted(response, frequencies), response: forTeam(response.map(Math.sign)) }, fixed];
    default: {
      const { kernelResponse } = familyNamed(model.outline.resolved.family);
      return [{ ...cells, response: kernelResponse ? forTeam(response.map(kernelResponse)) : response, sizes }, fixed];
    }
  }
}

/** A weighted `logistic` cell takes a logarithm of its own, and costs about as much as this many that share one. */
const LOGARITHM_COST = 5;
const LEAST_SAVING = 0.25;

/** Joins the cells that differ only in their events and weights, if that makes a pass quicker. */
export function mergeCells(cells: Cells): Cells {
  const { count, kernel, events, weights, factors } = cells;
  const keys = [
    ...factors.flatMap(({ codes, covariates }) => [codes, ...covariates]),
    cells.patterns,
    cells.response,
    cells.sizes,
  ];
  const limit = Math.floor(count * (kernel === 'logistic' && !weights ? 1 / LOGARITHM_COST : 1 - LEAST_SAVING));
  const distinct = distinctRows(
    count,
    keys.filter((column) => column !== null),
    limit,
  );
  if (!distinct) return cells;
  const summed = (values: Float64Array | null): Float64Array =>
    forTeam(sumByCode(count, distinct.kinds, distinct.firsts.length, values));
  return { ...takeCells(cells, distinct.firsts), events: events && summed(events), weights: summed(weights) };
}
