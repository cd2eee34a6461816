// A model's rows as the engine reads them. A cell is a row, several that are alike, or one side of an ordered category.
import { familyNamed } from '../../../families/index.js';
import type { RowKernelName } from '../../../kernels/row-kernels.js';
import { distinctRows, type KeyColumn } from '../../../math/distinct.js';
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

export function take<Column extends KeyColumn | null>(column: Column, rows: Int32Array): Column {
  if (!column) return column;
  const taken = column instanceof Int32Array ? new Int32Array(rows.length) : new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = column[rows[i]];
  return taken as Column;
}

export function takeCells(cells: Cells, rows: Int32Array): Cells {
  return {
    count: rows.length,
    kernel: cells.kernel,
    events: take(cells.events, rows),
    weights: take(cells.weights, rows),
    response: take(cells.response, rows),
    sizes: take(cells.sizes, rows),
    factors: cells.factors.map(({ codes, covariates }) => ({
      codes: take(codes, rows),
      covariates: covariates.map((values) => take(values, rows)),
    })),
    patterns: take(cells.patterns, rows),
  };
}

export function takeFixed({ sets, offset, thresholds }: FixedColumns, rows: Int32Array): FixedColumns {
  return {
    sets: sets.map(({ codes, values }) => ({ codes: take(codes, rows), values: take(values, rows) })),
    offset: take(offset, rows),
    thresholds: take(thresholds, rows),
  };
}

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
  const [rows, thresholds] = [new Int32Array(2 * cells.count), new Int32Array(2 * cells.count)];
  const successes = new Float64Array(2 * cells.count);
  let count = 0;
  categories.forEach((category, row) => {
    for (let threshold = Math.max(0, category - 1); threshold <= category && threshold < last; threshold++, count++) {
      rows[count] = row;
      thresholds[count] = threshold;
      successes[count] = Number(threshold < category);
    }
  });
  const split = takeCells(cells, rows.subarray(0, count));
  return [
    { ...split, events: weighted(successes.subarray(0, count), split.weights) },
    { ...takeFixed(fixed, rows.subarray(0, count)), thresholds: thresholds.subarray(0, count) },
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
      return [{ ...cells, events: weighted(response, frequencies), response: response.map(Math.sign) }, fixed];
    default: {
      const { kernelResponse } = familyNamed(model.outline.resolved.family);
      return [{ ...cells, response: kernelResponse ? response.map(kernelResponse) : response, sizes }, fixed];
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
  const summed = (values: Float64Array | null): Float64Array => {
    const sums = new Float64Array(distinct.firsts.length);
    for (let cell = 0; cell < count; cell++) sums[distinct.kinds[cell]] += values ? values[cell] : 1;
    return sums;
  };
  return { ...takeCells(cells, distinct.firsts), events: events && summed(events), weights: summed(weights) };
}
