// Reduces the rows of a Gaussian model to the tables that a sweep reads. It is built once and shared by all chains.
import type { Arena } from '../../../kernels/arena.js';
import { bucketRows } from '../../../math/buckets.js';
import { dot } from '../../../math/vectors.js';
import { observationsIn } from '../../../model/frequencies.js';
import type { Model } from '../../../model/model.js';
import type { Prior } from '../../../priors/prior.js';
import { crossWithLevels } from '../../shared/cross-products.js';
import { findShifts, type Shift } from '../../shared/shift-design.js';
import type { Sparse } from '../../shared/sparse.js';
import { inLabelOrder, inWeightOrder } from './arrangement.js';
import { buildBlock, type Block } from './block.js';
import { buildCore, coreColumns, type Core } from './core.js';
import { couple } from './coupling.js';
import type { Partition } from './partition.js';

export interface Design {
  /** Each counted as often as its frequency says. */
  rows: number;
  /** Σ weight · y² */
  totalSquares: number;
  core: Core;
  blocks: Block[];
  /** For each block, the core factors whose standard deviations are drawn with it. */
  coreFactorsOfBlock: number[][];
  shifts: Shift[];
  /** One for each factor, then the residual's. */
  scalePriors: Prior[];
  /** For each factor, where the sampler's vector holds each level. */
  positionOfLevel: Int32Array[];
}

/** Σ_j G_jc²/n_j for each column c: how much of the column the leaves can mimic, which is all of it under nesting. */
function absorption({ width, starts, columns, values }: Sparse, leafWeights: Float64Array): Float64Array {
  const absorbed = new Float64Array(width);
  leafWeights.forEach((weight, level) => {
    for (let entry = starts[level]; entry < starts[level + 1]; entry++)
      absorbed[columns[entry]] += values[entry] ** 2 / weight;
  });
  return absorbed;
}

/** A core factor gains most from integrating out the block that mimics it best. */
function assignCoreFactors(core: Core, absorptions: readonly Float64Array[]): number[][] {
  const bestBlock = core.factors.map(({ start, levels }) => {
    const totals = absorptions.map((absorbed) =>
      absorbed.subarray(start, start + levels).reduce((sum, value) => sum + value),
    );
    return totals.indexOf(Math.max(...totals));
  });
  return absorptions.map((_, block) => [...bestBlock.keys()].filter((index) => bestBlock[index] === block));
}

export function buildDesign(arena: Arena, model: Model, partition: Partition, withShifts: boolean): Design {
  const { response, sizes: weights } = model;
  const leaves = partition.blocks.map(([leaf]) => leaf);
  const factors = model.factors.map((factor, index) =>
    (leaves.includes(index) ? inWeightOrder : inLabelOrder)(factor, weights),
  );
  const weightedResponse = weights ? response.map((value, row) => weights[row] * value) : response;
  const columns = coreColumns(model, partition.core);
  const core = buildCore(arena, model, partition.core, columns, weightedResponse);

  const blocks: Block[] = [];
  const absorptions: Float64Array[] = [];
  partition.blocks.forEach((members, index) => {
    const leaf = factors[members[0]];
    const buckets = bucketRows(leaf.codes, leaf.labels.length);
    const cross = crossWithLevels(buckets, columns, weights);
    const block = buildBlock(arena, members, factors, cross, weightedResponse);
    blocks.forEach((earlier, earlierIndex) => {
      const other = factors[leaves[earlierIndex]];
      [block.couplings[earlierIndex], earlier.couplings[index]] = couple(arena, buckets, other, weights);
    });
    block.couplings[index] = null;
    blocks.push(block);
    absorptions.push(absorption(cross, leaf.weights));
  });

  return {
    rows: observationsIn(response.length, model.frequencies),
    totalSquares: dot(response, weightedResponse),
    core,
    blocks,
    coreFactorsOfBlock: assignCoreFactors(core, absorptions),
    shifts: withShifts ? findShifts(arena, partition.blocks, factors) : [],
    scalePriors: [...model.factors.map(({ coefficients }) => coefficients[0].prior), model.familyPriors[0]],
    positionOfLevel: factors.map(({ positionOfLevel }) => arena.integersFrom(positionOfLevel)),
  };
}
