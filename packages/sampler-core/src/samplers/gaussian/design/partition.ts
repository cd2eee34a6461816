// Decides which factors are drawn together: small ones in the dense core, large nested ones in one block.
import { parentLevels, type Factor } from '../../../model/factor.js';
import type { Model } from '../../../model/model.js';

export interface Partition {
  core: number[];
  /** In the order of a sweep. Each block lists its factors from the finest up, each nested in the next. */
  blocks: number[][];
}

/** The paper's samplers draw every factor by itself, in the order of the terms. */
export function separateFactors({ factors }: Model): Partition {
  return { core: [], blocks: factors.map((_, index) => [index]) };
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

export function partitionForCollapsing({ factors, cost: { coreFactors: core } }: Model): Partition {
  const levels = (index: number): number => factors[index].labels.length;
  const effects = (index: number): number => levels(index) * factors[index].coefficients.length;
  const large = [...factors.keys()].filter((index) => !core.includes(index));
  large.sort((left, right) => levels(right) - levels(left) || effects(right) - effects(left));
  // The finest block comes last, where sigma is drawn with its levels integrated out.
  return { core, blocks: chainsOfNesting(factors, large).reverse() };
}
