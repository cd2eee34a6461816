// The rows of a Gaussian model, which its engine does not keep, in the order of each side of a latent term.
import type { Arena } from '../../../kernels/arena.js';
import type { LevelBatch, SideResponses } from '../../../kernels/latent.js';
import type { RowTerm } from '../../../kernels/row-kernels.js';
import { bucketRows, indices } from '../../../math/buckets.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import { repeatedWeights } from '../../../model/frequencies.js';
import type { LatentTerm } from '../../../model/latent.js';
import type { Model } from '../../../model/model.js';
import { coreColumns } from '../../gaussian/design/core.js';
import { covariatesOf } from '../../gaussian/design/covariates.js';
import type { Design } from '../../gaussian/design/design.js';
import { stackColumns } from '../../gaussian/design/leaves.js';
import { take } from '../../link/design/cells.js';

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

/** A row that has none of a set's columns gets the entry 0. */
function withZeros({ start, codes, values }: ColumnSet, part: number): PartSet {
  if (!codes?.includes(-1)) return { part, start, codes, values };
  const entries = Float64Array.from(codes, (code, row) => (code < 0 ? 0 : (values?.[row] ?? 1)));
  return { part, start, codes: codes.map((code) => Math.max(0, code)), values: entries };
}

function partSets(model: Model, design: Design, positions: readonly Int32Array[]): PartSet[] {
  const inCore = design.core.factors.map(({ factor }) => factor);
  const ofBlocks = design.blocks.map(({ tiers }) => {
    const members = tiers.map(({ factor }) => model.factors[factor]);
    return stackColumns({ ...members[0], codes: positions[tiers[0].factor] }, covariatesOf(members));
  });
  return [coreColumns(model, inCore), ...ofBlocks].flatMap((sets, part) => sets.map((set) => withZeros(set, part)));
}

function isDecided({ codes, values }: PartSet, levels: Int32Array, firstRows: Int32Array): boolean {
  return [codes, values].every((own) => !own || levels.every((level, row) => own[row] === own[firstRows[level]]));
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
  const positions = model.factors.map(({ codes }, factor) => take(design.positionOfLevel[factor], codes));
  const weights = repeatedWeights(model.sizes, model.frequencies);
  const sides = factors.map((factor) => {
    const { starts, rows: order } = bucketRows(positions[factor], model.factors[factor].labels.length);
    return { levels: positions[factor], starts, order, firstRows: take(order, starts.subarray(0, -1)) };
  });
  const sets = partSets(model, design, positions);
  const deciders = sets.map((set) => sides.findIndex(({ levels, firstRows }) => isDecided(set, levels, firstRows)));
  const termsOf = (decider: number, rows: Int32Array): PartTerm[] =>
    sets
      .filter((_, index) => deciders[index] === decider)
      .map(({ part, start, codes, values }) => ({
        part,
        column: start,
        codes: codes && arena.integersFrom(take(codes, rows)),
        values: values && arena.doublesFrom(take(values, rows)),
      }));

  return sides.map(({ levels, order, firstRows, ...bounds }, side) => {
    const starts = arena.integersFrom(bounds.starts);
    const counts = firstRows.map((_, level) => starts[level + 1] - starts[level]);
    const totals = new Float64Array(counts.length);
    for (let row = 0; row < levels.length; row++) totals[levels[row]] += weights ? weights[row] : 1;
    return {
      rank,
      starts,
      codes: arena.integersFrom(take(sides[1 - side].levels, order)),
      responses: arena.broadcast(take(model.response, order)),
      weights: weights && arena.broadcast(take(weights, order)),
      byLevel: termsOf(side, firstRows),
      byRow: termsOf(-1, order),
      batches: batchesOf(arena, counts, rank),
      heaviest: totals.reduce((most, total) => Math.max(most, total)),
    };
  });
}
