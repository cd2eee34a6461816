// What is kept of a latent term: its vectors in the same sweeps as the levels' joint draws, and nothing else.
import type { Arena } from '../kernels/arena.js';
import { LANES, type Kernels, type Lanes } from '../kernels/kernels.js';
import type { ModelOutline } from '../model/model.js';
import { latentValues, slotOf, thinning } from './level-record.js';

export interface LatentRecord {
  /** Room for `slots` copies of the published vectors, in both lanes. */
  kept: Float32Array;
  slots: number;
}

export function createLatentRecord(arena: Arena, outline: ModelOutline, slots: number): LatentRecord {
  return { kept: arena.uninitialisedFloats(slots * LANES * latentValues(outline)), slots };
}

export function recordLatent(
  kernels: Kernels,
  { kept, slots }: LatentRecord,
  publish: () => Lanes,
  draw: number,
): void {
  const stride = thinning(draw + 1, slots);
  if (draw % stride === 0)
    kernels.narrow(publish(), kept, (slotOf(draw / stride, stride, slots) * kept.length) / slots);
}
