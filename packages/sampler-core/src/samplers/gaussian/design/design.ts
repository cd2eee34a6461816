// Reduces the rows of a Gaussian model to the tables that a sweep reads. It is built once and shared by all chains.
import type { Arena } from '../../../kernels/arena.js';
import type { Lanes } from '../../../kernels/kernels.js';
import { dot, weighted } from '../../../math/vectors.js';
import { observationsIn } from '../../../model/frequencies.js';
import type { Model } from '../../../model/model.js';
import { hasSlopes, meanProductsOf, type RandomFactor } from '../../../model/random-effects.js';
import type { Prior } from '../../../priors/prior.js';
import type { CovariancePriors } from '../../shared/covariance.js';
import { findShifts, type Shift } from '../../shared/shift-design.js';
import type { Sparse } from '../../shared/sparse.js';
import { buildSlopeBlock, type SlopeBlock } from '../slopes/design.js';
import { inGramOrder, inLabelOrder, inWeightOrder, type Arranged } from './arrangement.js';
import { buildInterceptBlock, type InterceptBlock } from './block.js';
import { buildCore, coreColumns, type Core } from './core.js';
import { couple } from './coupling.js';
import { covariatesOf, indexOfValues, type Covariates } from './covariates.js';
import { crossWithLeaves, leavesOf, type Partner } from './leaves.js';
import { linkLeaves } from './links.js';
import type { Partition } from './partition.js';

export type Block = InterceptBlock | SlopeBlock;

export interface FactorDesign extends CovariancePriors {
  hasSlopes: boolean;
  /** The mean of z zᵀ over the rows, packed. */
  meanProducts: number[];
}

/** `coefficients` pairs those of the fine and the coarse factor that have the same covariate. */
export interface FactorShift extends Shift {
  coefficients: [number, number][];
}

export interface Design {
  /** Each counted as often as its frequency says. */
  rows: number;
  /** Σ weight · y² */
  totalSquares: Lanes;
  core: Core;
  blocks: Block[];
  /** For each block, the core factors whose standard deviations are drawn with it. */
  coreFactorsOfBlock: number[][];
  shifts: FactorShift[];
  factors: FactorDesign[];
  residualPrior: Prior;
  leastLogSigma: number | undefined;
  /** For each factor, where the sampler's vector holds each level. */
  positionOfLevel: Int32Array[];
}

/** Σ_j G_jc²/n_j for each column c: how much of the column the leaves can mimic, which is all of it under nesting. */
function absorption({ width, starts, columns, values }: Sparse, leafWeights: Float64Array): Float64Array {
  const absorbed = new Float64Array(width);
  for (let level = 0; level < leafWeights.length; level++) {
    for (let entry = starts[level]; entry < starts[level + 1]; entry++)
      absorbed[columns[entry]] += (values[entry] * values[entry]) / leafWeights[level];
  }
  return absorbed;
}

/** A core factor gains most from integrating out the block that mimics it best. */
function assignCoreFactors(core: Core, absorptions: readonly Float64Array[]): number[][] {
  const bestBlock = core.factors.map(({ start, width }) => {
    const totals = absorptions.map((absorbed) =>
      absorbed.subarray(start, start + width).reduce((sum, value) => sum + value),
    );
    return totals.indexOf(Math.max(...totals));
  });
  return absorptions.map((_, block) => [...bestBlock.keys()].filter((index) => bestBlock[index] === block));
}

function describeFactor(factor: RandomFactor, frequencies: Float64Array | null): FactorDesign {
  const { coefficients, runs } = factor;
  const meanProducts = meanProductsOf(factor, frequencies);
  return { scalePriors: coefficients.map(({ prior }) => prior), runs, hasSlopes: hasSlopes(factor), meanProducts };
}

function shiftsOf(arena: Arena, partition: Partition, factors: readonly Arranged[]): FactorShift[] {
  const valuesOf = (factor: number): Covariates => factors[factor].coefficients.map(({ values }) => values);
  return findShifts(arena, partition.blocks, factors).map((shift) => ({
    ...shift,
    coefficients: valuesOf(shift.fine.factor)
      .map((values, r): [number, number] => [r, indexOfValues(valuesOf(shift.coarse.factor), values)])
      .filter(([, other]) => other >= 0),
  }));
}

/** The rounding error of the log density at the least sigma, and a prior scale, in standard units, that asks for less. */
const TOLERATED_ROUNDING = 0.005;
const TIGHT_SCALE = 0.01;

/**
 * Where a factor has an effect for every row, no data keep sigma from 0, and far below the response's spread a slice would
 * find only rounding errors. The cut-off lies at 2e-7 √rows of that spread.
 */
function leastLogSigma({ factors, response, frequencies, familyPriors: [prior] }: Model): number | undefined {
  const rows = observationsIn(response.length, frequencies);
  const isSaturated = factors.some(({ labels, coefficients }) => labels.length * coefficients.length >= rows);
  const isWide = prior.kind === 'flat' || ('scale' in prior && prior.scale > TIGHT_SCALE);
  return isSaturated && isWide ? 0.5 * Math.log((Number.EPSILON * rows) / TOLERATED_ROUNDING) : undefined;
}

export function buildDesign(arena: Arena, model: Model, partition: Partition, withShifts: boolean): Design {
  const { response, sizes: weights } = model;
  const covariates = partition.blocks.map((members) => covariatesOf(members.map((member) => model.factors[member])));
  const factors = model.factors.map((factor, index) => {
    const block = partition.blocks.findIndex(([leaf]) => leaf === index);
    const arrange = block < 0 ? inLabelOrder : covariates[block].some(Boolean) ? inGramOrder : inWeightOrder;
    return arrange(factor, weights);
  });
  const weightedResponse = weighted(response, weights);
  const columns = coreColumns(model, partition.core);
  const core = buildCore(arena, model, partition.core, columns, weightedResponse);

  const blocks: Block[] = [];
  const earlierLeaves: Partner[] = [];
  const absorptions: Float64Array[] = [];
  partition.blocks.forEach((members, index) => {
    const leaves = leavesOf(factors[members[0]], covariates[index], weights);
    const cross = crossWithLeaves(leaves, columns);
    const links = linkLeaves(arena, leaves, cross, weightedResponse);
    const block = leaves.covariates.some(Boolean)
      ? buildSlopeBlock(arena, members, factors, { leaves, cross, columns }, links)
      : buildInterceptBlock(arena, members, factors, cross[0], links);
    blocks.forEach((earlier, other) => {
      [block.couplings[other], earlier.couplings[index]] = couple(arena, leaves, earlierLeaves[other]);
    });
    block.couplings[index] = null;
    blocks.push(block);
    earlierLeaves.push({ factor: leaves.factor, covariates: leaves.covariates });
    absorptions.push(absorption(cross[0], leaves.factor.weights));
  });

  return {
    rows: observationsIn(response.length, model.frequencies),
    leastLogSigma: leastLogSigma(model),
    totalSquares: arena.broadcast([dot(response, weightedResponse)]),
    core,
    blocks,
    coreFactorsOfBlock: assignCoreFactors(core, absorptions),
    shifts: withShifts ? shiftsOf(arena, partition, factors) : [],
    factors: model.factors.map((factor) => describeFactor(factor, model.frequencies)),
    residualPrior: model.familyPriors[0],
    positionOfLevel: factors.map(({ positionOfLevel }) => arena.integersFrom(positionOfLevel)),
  };
}
