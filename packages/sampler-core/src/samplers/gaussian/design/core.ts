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
  /** What the priors of the fixed effects add to the system (S, b). */
  priorSystem: Lanes;
  factors: CoreFactor[];
}

export function coreColumns({ fixed, factors }: Model, members: readonly number[]): ColumnSet[] {
  const sets = [...fixed.sets];
  for (const member of members) {
    sets.push({
      start: widthOf(sets),
      width: factors[member].labels.length,
      codes: factors[member].codes,
      values: null,
    });
  }
  return sets;
}

/** The packed indices of the system whose rows and columns are `order`. */
function packedIndices(order: readonly number[]): number[] {
  return order.flatMap((row, i) => order.slice(0, i + 1).map((column) => symmetricEntry(row, column)));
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

export function buildCore(
  arena: Arena,
  model: Model,
  members: readonly number[],
  sets: readonly ColumnSet[],
  weightedResponse: Float64Array,
): Core {
  const width = widthOf(sets);
  const factorSets = sets.slice(model.fixed.sets.length);
  return {
    width,
    gram: arena.broadcast(gramMatrix(sets, model.sizes, weightedResponse.length)),
    response: arena.broadcast(crossVector(sets, weightedResponse)),
    priorSystem: arena.broadcast(priorSystem(model.locations, width)),
    factors: members.map((member, index) => coreFactor(arena, member, factorSets[index], width)),
  };
}
