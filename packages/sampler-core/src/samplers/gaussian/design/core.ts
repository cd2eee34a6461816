// The dense core β, with design C: the fixed effects and the levels of the small factors.
import type { Arena } from '../../../kernels/arena.js';
import type { Lanes } from '../../../kernels/kernels.js';
import { symmetricEntry } from '../../../math/packed.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import type { Model } from '../../../model/model.js';
import { crossVector, gramMatrix, widthOf } from '../../shared/cross-products.js';
import { priorSystem } from '../../shared/locations.js';

export interface CoreFactor {
  factor: number;
  /** Its columns: all the levels of one coefficient, and then those of the next. */
  start: number;
  levels: number;
  width: number;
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
  /** What the priors of the fixed effects add to the system (S, b). */
  priorSystem: Lanes;
  factors: CoreFactor[];
}

export function coreColumns({ fixed, factors }: Model, members: readonly number[]): ColumnSet[] {
  const sets = [...fixed.sets];
  for (const { labels, codes, coefficients } of members.map((member) => factors[member]))
    for (const { values } of coefficients) sets.push({ start: widthOf(sets), width: labels.length, codes, values });
  return sets;
}

/** The packed indices of the system whose rows and columns are `order`. */
function packedIndices(order: readonly number[]): number[] {
  const packed: number[] = [];
  for (let i = 0; i < order.length; i++) for (let j = 0; j <= i; j++) packed.push(symmetricEntry(order[i], order[j]));
  return packed;
}

function coreFactor(arena: Arena, model: Model, factor: number, start: number, coreWidth: number): CoreFactor {
  const { labels, coefficients } = model.factors[factor];
  const width = labels.length * coefficients.length;
  const columns = [...Array(coreWidth).keys()];
  const own = columns.splice(start, width);
  const order = [...columns, ...own];
  return {
    factor,
    start,
    levels: labels.length,
    width,
    columnOrder: arena.integersFrom(order),
    systemOrder: arena.integersFrom(packedIndices([...order, coreWidth])),
    complement: arena.integersFrom(packedIndices([...Array(coreWidth + 1).keys()].slice(coreWidth - width))),
  };
}

export function buildCore(
  arena: Arena,
  model: Model,
  members: readonly number[],
  sets: readonly ColumnSet[],
  weightedResponse: Float64Array,
): Core {
  const width = widthOf(sets);
  const factors: CoreFactor[] = [];
  for (const member of members)
    factors.push(coreFactor(arena, model, member, model.fixed.width + widthOf(factors), width));
  return {
    width,
    gram: arena.broadcast(gramMatrix(sets, model.sizes, weightedResponse.length)),
    response: arena.broadcast(crossVector(sets, weightedResponse)),
    priorSystem: arena.broadcast(priorSystem(model.locations, width)),
    factors,
  };
}
