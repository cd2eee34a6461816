// Lines the parameters' draws up with the joint draws that the levels have kept.

export interface KeptDraws {
  /** The levels keep the draws 0, stride, 2 · stride, … of each chain. */
  stride: number;
  perChain: number;
  /** Where they keep some between those too: the index of each of the `perChain` draws, in order. */
  indices?: number[];
}

/** Which of a chain's draws is the kept one at `place`. */
export function keptIndex({ stride, indices }: KeptDraws, place: number): number {
  return indices?.[place] ?? place * stride;
}

/** `count` of the kept draws of all chains, evenly spaced. */
export function chooseKept(count: number, chains: number, { perChain }: KeptDraws): number[] {
  return Array.from({ length: count }, (_, draw) => Math.floor((draw * chains * perChain) / count));
}

/** Of a parameter's draws by chain, those of the same sweeps as the chosen ones. */
export function atKept(all: Float64Array, chosen: readonly number[], chains: number, kept: KeptDraws): number[] {
  const { perChain } = kept;
  return chosen.map(
    (draw) => all[Math.floor(draw / perChain) * (all.length / chains) + keptIndex(kept, draw % perChain)],
  );
}
