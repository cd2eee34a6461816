// Draws as one array for each chain, and the transformations that the diagnostics are composed of.

/** Chains of equal length. */
export type Chains = readonly Float64Array[];

export function pooled(chains: Chains): Float64Array {
  const all = new Float64Array(chains.length * chains[0].length);
  chains.forEach((chain, index) => all.set(chain, index * chain.length));
  return all;
}

/** R's default, type 7: linear between the order statistics. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return low === high ? low : (1 - (position % 1)) * low + (position % 1) * high;
}

export function isConstant(chains: Chains): boolean {
  const first = chains[0][0];
  for (const chain of chains) for (let i = 0; i < chain.length; i++) if (chain[i] !== first) return false;
  return true;
}

/** Halves each chain, leaving out the middle draw of an odd length. */
export function split(chains: Chains): Chains {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

export function fold(chains: Chains, median: number): Chains {
  return chains.map((chain) => {
    const folded = new Float64Array(chain.length);
    for (let i = 0; i < chain.length; i++) folded[i] = Math.abs(chain[i] - median);
    return folded;
  });
}

export function atOrBelow(chains: Chains, threshold: number): Chains {
  return chains.map((chain) => {
    const indicator = new Float64Array(chain.length);
    for (let i = 0; i < chain.length; i++) indicator[i] = Number(chain[i] <= threshold);
    return indicator;
  });
}
