// Brings the kept draws of a latent term together. Threads share the work, each taking a slice of the rows.
import { LANES } from '../kernels/kernels.js';
import { POPULATION_ROWS } from '../model/covariates/latent-encoding.js';
import { latentValues } from '../run/level-record.js';
import type { Plan } from '../run/plan.js';
import { keptDraws, keptSlots, type LevelSlice } from './effects.js';

/** Each has a row for every level of the first factor, then of the second, and then the population's rows. */
export interface LatentVectors {
  /** By row, then chain, then kept draw, then dimension. */
  draws: Float32Array;
  /** The last kept draw of each chain, for a refit to start from. */
  ends: Float32Array;
}

export function gatherVectors(plan: Plan, { draws, index, count }: LevelSlice): void {
  const { outline, settings, positionOfLevel, pairs, latentRoom: room } = plan;
  if (!outline.encoding.latent) return;
  const { rank, factors } = outline.encoding.latent;
  const [first, second] = factors.map((factor) => positionOfLevel[factor]);
  const levels = first.length + second.length;
  const filled = keptSlots(plan, draws);
  const perChain = filled.length;
  const [start, end] = [index, index + 1].map((share) => Math.floor(((levels + POPULATION_ROWS) * share) / count));
  for (let chain = 0; chain < settings.chains; chain++) {
    const { kept, slots } = pairs[chain >> 1].latentRecord;
    const offsets = Int32Array.from(filled, (slot) => (slot * kept.length) / slots);
    for (let row = start; row < end; row++) {
      const position = row < first.length ? first[row] : row < levels ? first.length + second[row - first.length] : row;
      const from = LANES * position * rank + (chain & 1);
      let to = (row * settings.chains + chain) * perChain * rank;
      for (let draw = 0; draw < perChain; draw++)
        for (let k = 0; k < rank; k++) room[to++] = kept[offsets[draw] + from + LANES * k];
    }
  }
}

/** A view of the plan's memory, once every slice has been gathered. Null for a model without the term. */
export function latentVectors(plan: Plan, draws: number): LatentVectors | null {
  const { outline, settings, latentRoom: room } = plan;
  if (!outline.encoding.latent) return null;
  const [{ rank }, { perChain }] = [outline.encoding.latent, keptDraws(plan, draws)];
  const ends = new Float32Array(settings.chains * latentValues(outline));
  for (let i = 0; i < ends.length; i++) ends[i] = room[((Math.floor(i / rank) + 1) * perChain - 1) * rank + (i % rank)];
  return { draws: room.subarray(0, ends.length * perChain), ends };
}
