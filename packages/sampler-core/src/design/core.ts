// The dense core β, with design C: the intercept and the levels of the small factors.
import type { Buckets } from '../buckets.js';
import type { Arena } from '../kernels/arena.js';
import { triangle, type Lanes } from '../kernels/kernels.js';
import type { Model } from '../model/model.js';
import { SparseBuilder, transpose, type Sparse } from './sparse.js';

/** A run of columns of C, of which each row of data has one. */
export interface ColumnSet {
  start: number;
  width: number;
  /** The column of each row within the run; null where there is only one. */
  codes: Int32Array | null;
}

export interface CoreFactor {
  factor: number;
  start: number;
  levels: number;
  /** Reorders the core's columns, and its packed system, to put this factor last. */
  columnOrder: Int32Array;
  systemOrder: Int32Array;
  /** Picks this factor's own system out of the reordered one. */
  complement: Int32Array;
}

export interface Core {
  width: number;
  /** CᵀC as a packed triangle. */
  gram: Lanes;
  /** Cᵀy */
  response: Lanes;
  /** The prior precisions Λ that are known in advance: 0 for a flat prior and for the levels of a factor. */
  priorPrecision: Lanes;
  /** Λ times the prior means. */
  priorPull: Lanes;
  hasIntercept: boolean;
  factors: CoreFactor[];
}

/** A constant intercept is already subtracted from the response, and has no column. */
export function coreColumns({ factors, interceptPrior }: Model, members: readonly number[]): ColumnSet[] {
  const sets: ColumnSet[] = interceptPrior.kind === 'constant' ? [] : [{ start: 0, width: 1, codes: null }];
  for (const member of members) {
    sets.push({ start: widthOf(sets), width: factors[member].labels.length, codes: factors[member].codes });
  }
  return sets;
}

function widthOf(sets: readonly ColumnSet[]): number {
  return sets.reduce((total, { width }) => total + width, 0);
}

/** G = ZᵀC for the factor whose levels are `buckets`, with the columns of each row in ascending order. */
export function crossWithCore(
  { starts, rows }: Buckets,
  sets: readonly ColumnSet[],
  weights: Float64Array | null,
): Sparse {
  const levels = starts.length - 1;
  const cross = new SparseBuilder(levels, widthOf(sets), levels * sets.length);
  for (let level = 0; level < levels; level++) {
    for (const { start, codes } of sets) {
      for (let i = starts[level]; i < starts[level + 1]; i++) {
        cross.add(start + (codes ? codes[rows[i]] : 0), weights ? weights[rows[i]] : 1);
      }
    }
    cross.endRow();
  }
  return transpose(transpose(cross.finish()));
}

/** The packed indices of the system whose rows and columns are `order`. */
function packedIndices(order: readonly number[]): number[] {
  return order.flatMap((row, i) =>
    order.slice(0, i + 1).map((column) => triangle(Math.max(row, column)) + Math.min(row, column)),
  );
}

function coreFactor(arena: Arena, factor: number, { start, width: levels }: ColumnSet, width: number): CoreFactor {
  const columns = [...Array(width).keys()];
  const own = columns.splice(start, levels);
  const order = [...columns, ...own];
  return {
    factor,
    start,
    levels,
    columnOrder: arena.integersFrom(order),
    systemOrder: arena.integersFrom(packedIndices([...order, width])),
    complement: arena.integersFrom(packedIndices([...Array(width + 1).keys()].slice(width - levels))),
  };
}

export function buildCore(arena: Arena, model: Model, members: readonly number[], sets: readonly ColumnSet[]): Core {
  const { response, weights, interceptPrior } = model;
  const width = widthOf(sets);
  const gram = new Float64Array(triangle(width));
  const totals = new Float64Array(width);
  sets.forEach(({ start, codes }, index) => {
    for (let row = 0; row < response.length; row++) {
      totals[start + (codes ? codes[row] : 0)] += (weights ? weights[row] : 1) * response[row];
    }
    for (const other of sets.slice(0, index + 1)) {
      for (let row = 0; row < response.length; row++) {
        const cell = triangle(start + (codes ? codes[row] : 0)) + other.start + (other.codes ? other.codes[row] : 0);
        gram[cell] += weights ? weights[row] : 1;
      }
    }
  });

  const priorPrecision = arena.lanes(width);
  const priorPull = arena.lanes(width);
  if (interceptPrior.kind === 'normal') {
    priorPrecision.fill(interceptPrior.scale ** -2, 0, 2);
    priorPull.fill(interceptPrior.mean * interceptPrior.scale ** -2, 0, 2);
  }
  const factorSets = sets.slice(sets.length - members.length);
  return {
    width,
    gram: arena.broadcast(gram),
    response: arena.broadcast(totals),
    priorPrecision,
    priorPull,
    hasIntercept: interceptPrior.kind !== 'constant',
    factors: members.map((member, index) => coreFactor(arena, member, factorSets[index], width)),
  };
}
