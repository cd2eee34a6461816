// Decides which factors are drawn together: small ones in the dense core, large nested ones in one block.
import { sum } from '../../../math/vectors.js';
import { parentLevels, type Factor } from '../../../model/factor.js';
import type { Model } from '../../../model/model.js';
import { hasSlopes } from '../../../model/random-effects.js';

export interface Partition {
  core: number[];
  /** In the order of a sweep. Each block lists its factors from the finest up, each nested in the next. */
  blocks: number[][];
}

/** The paper's samplers draw every factor by itself, in the order of the terms. */
export function separateFactors({ factors }: Model): Partition {
  return { core: [], blocks: factors.map((_, index) => [index]) };
}

/** The core costs width³ a sweep, which this keeps in proportion to the rows. */
function maxCoreWidth(rows: number): number {
  return Math.min(96, Math.max(40, Math.cbrt(2 * rows)));
}

/**
 * Each distinct level weight brings the outer product of a row of the core's design. Counts take few distinct
 * values, but real weights and slopes give each level its own.
 */
function productEntries(
  { factors, fixed, sizes: weights, response }: Model,
  core: readonly number[],
  width: number,
): number {
  const rows = response.length;
  const coreSets = sum(core.map((index) => factors[index].coefficients.length));
  const entries = factors.map((factor, index) => {
    if (core.includes(index)) return 0;
    const levels = factor.labels.length;
    const distinct = weights || hasSlopes(factor) ? levels : Math.min(levels, Math.sqrt(2 * rows));
    return (
      Math.min(distinct * width ** 2, levels * Math.min(width, fixed.sets.length + (coreSets * rows) / levels) ** 2) / 2
    );
  });
  return Math.max(...entries);
}

function chainsOfNesting(factors: readonly Factor[], finestFirst: readonly number[]): number[][] {
  const chains: number[][] = [];
  for (const index of finestFirst) {
    const chain = chains.find((members) => parentLevels(factors[members[members.length - 1]], factors[index]));
    if (chain) chain.push(index);
    else chains.push([index]);
  }
  return chains;
}

export function partitionForCollapsing(model: Model): Partition {
  const { factors, response } = model;
  const levels = (index: number): number => factors[index].labels.length;
  const effects = (index: number): number => levels(index) * factors[index].coefficients.length;
  const large = [...factors.keys()].sort((left, right) => effects(right) - effects(left));
  const core: number[] = [];
  let width = model.fixed.width;
  while (large.length > 1) {
    const smallest = large[large.length - 1];
    width += effects(smallest);
    if (width - model.fixed.width >= maxCoreWidth(response.length)) break;
    if (productEntries(model, [...core, smallest], width) > 4 * response.length + 200_000) break;
    core.push(smallest);
    large.pop();
  }
  large.sort((left, right) => levels(right) - levels(left));
  // The finest block comes last, where sigma is drawn with its levels integrated out.
  return { core, blocks: chainsOfNesting(factors, large).reverse() };
}
