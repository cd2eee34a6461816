// The rows of a Gaussian model, which its engine does not keep, in the order of each side of a latent term.
import type { Arena } from '../../../kernels/arena.js';
import type { LevelBatch, SideResponses } from '../../../kernels/latent.js';
import type { RowTerm } from '../../../kernels/row-kernels.js';
import { bucketRows, indices } from '../../../math/buckets.js';
import { lookedUp, picked, sumByCode, taken } from '../../../math/coded.js';
import { rowPass } from '../../../math/passes.js';
import { newDoubles, newIntegers, type Numbers } from '../../../math/shared.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import { repeatedWeights } from '../../../model/frequencies.js';
import type { LatentTerm } from '../../../model/latent.js';
import type { Model } from '../../../model/model.js';
import { coreColumns } from '../../gaussian/design/core.js';
import { covariatesOf } from '../../gaussian/design/covariates.js';
import type { Design } from '../../gaussian/design/design.js';
import { stackColumns } from '../../gaussian/design/leaves.js';

/** Some columns of one of the engine's parts, which are its core and then each block's leaves. */
export interface PartTerm extends RowTerm {
  part: number;
}

export interface GaussianRows extends SideResponses {
  /** The terms that this side's level decides, with a row for each level. The first side has the constant. */
  byLevel: PartTerm[];
  /** Those that neither side's level decides. */
  byRow: PartTerm[];
  batches: LevelBatch[];
  /** The greatest total weight of a level's rows. */
  heaviest: number;
}

interface PartSet extends Pick<ColumnSet, 'start' | 'codes' | 'values'> {
  part: number;
}

/** A level with up to this many rows for each dimension is drawn more quickly from the rows than from their Gram matrix. */
const SPARSE_SHARE = 0.7;

const keepEntries = rowPass(
  'keepEntries',
  4,
  (codes: Int32Array, values: Float64Array | null, keptCodes: Int32Array, kept: Float64Array): void => {
    for (let row = 0; row < codes.length; row++) {
      keptCodes[row] = Math.max(0, codes[row]);
      kept[row] = codes[row] < 0 ? 0 : values ? values[row] : 1;
    }
  },
);

/** A row that has none of a set's columns gets the entry 0. */
function withZeros({ start, codes, values }: ColumnSet, part: number): PartSet {
  if (!codes?.includes(-1)) return { part, start, codes, values };
  const set = { part, start, codes: newIntegers(codes.length), values: newDoubles(codes.length) };
  keepEntries(codes, values, set.codes, set.values);
  return set;
}

function partSets(model: Model, design: Design, positions: readonly Int32Array[]): PartSet[] {
  const inCore = design.core.factors.map(({ factor }) => factor);
  const ofBlocks = design.blocks.map(({ tiers }) => {
    const members = tiers.map(({ factor }) => model.factors[factor]);
    return stackColumns({ ...members[0], codes: positions[tiers[0].factor] }, covariatesOf(members));
  });
  return [coreColumns(model, inCore), ...ofBlocks].flatMap((sets, part) => sets.map((set) => withZeros(set, part)));
}

/** 1 if some row's value is not that of its level, and else 0. */
const differs = rowPass('differsFromLevel', 2, (levels: Int32Array, values: Numbers, ofLevel: Numbers): number => {
  for (let row = 0; row < levels.length; row++) if (values[row] !== ofLevel[levels[row]]) return 1;
  return 0;
});

function isDecided({ codes, values }: PartSet, levels: Int32Array, firstRows: Int32Array): boolean {
  return [codes, values].every((own) => !own || own === levels || !differs(levels, own, taken(own, firstRows)));
}

/** Levels go in the order of their counts, since two that are drawn together cost as much as the larger. */
function batchesOf(arena: Arena, counts: Int32Array, rank: number): LevelBatch[] {
  const order = arena.integersFrom(indices(counts.length).sort((left, right) => counts[left] - counts[right]));
  const sparse = counts.filter((count) => count <= SPARSE_SHARE * rank).length;
  return [
    { order, isSparse: true, first: 0, end: sparse },
    { order, isSparse: false, first: sparse, end: order.length },
  ];
}

export function gaussianRows(
  arena: Arena,
  model: Model,
  design: Design,
  { factors, rank }: LatentTerm,
): GaussianRows[] {
  const positions = model.factors.map(({ codes }, factor) => taken(design.positionOfLevel[factor], codes));
  const weights = repeatedWeights(model.sizes, model.frequencies);
  const sides = factors.map((factor) => {
    const { starts, rows: order } = bucketRows(positions[factor], model.factors[factor].labels.length);
    return { levels: positions[factor], starts, order, firstRows: taken(order, starts.subarray(0, -1)) };
  });
  const sets = partSets(model, design, positions);
  const deciders = sets.map((set) => sides.findIndex(({ levels, firstRows }) => isDecided(set, levels, firstRows)));
  const termsOf = (decider: number, rows: Int32Array): PartTerm[] =>
    sets
      .filter((_, index) => deciders[index] === decider)
      .map(({ part, start, codes, values }) => ({
        part,
        column: start,
        codes: codes && picked(codes, rows, arena.uninitialisedIntegers(rows.length)),
        values: values && lookedUp(values, rows, arena.uninitialisedDoubles(rows.length)),
      }));

  return sides.map(({ levels, order, firstRows, ...bounds }, side) => {
    const starts = arena.integersFrom(bounds.starts);
    const counts = firstRows.map((_, level) => starts[level + 1] - starts[level]);
    const totals = sumByCode(levels.length, levels, counts.length, weights);
    return {
      rank,
      starts,
      codes: picked(sides[1 - side].levels, order, arena.uninitialisedIntegers(order.length)),
      responses: arena.broadcast(taken(model.response, order)),
      weights: weights && arena.broadcast(taken(weights, order)),
      byLevel: termsOf(side, firstRows),
      byRow: termsOf(-1, order),
      batches: batchesOf(arena, counts, rank),
      heaviest: totals.reduce((most, total) => Math.max(most, total)),
    };
  });
}
