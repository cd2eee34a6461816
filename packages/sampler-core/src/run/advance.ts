// Runs one pair of chains for some sweeps. How a run is cut into stretches has no effect on its numbers.
import type { Kernels } from '../kernels/kernels.js';
import { helpKernels, simdKernels } from '../kernels/simd.js';
import { randomFrom } from '../random/random.js';
import { openSampler } from '../samplers/engines.js';
import type { Sampler } from '../samplers/sampler.js';
import { placeVectors } from './latent-start.js';
import type { Plan } from './plan.js';
import { Recorder } from './recorder.js';
import { placeNearEarlierFit } from './warm-start.js';

export interface Stretch {
  pair: number;
  /** Counted from the start of warm-up. */
  firstSweep: number;
  sweeps: number;
  /** The number of the first draw that it records, or null in warm-up. */
  firstDraw: number | null;
}

/** Other threads may help through `board`. */
export function kernelsOf({ memory, pairs }: Plan, { pair }: Stretch, board?: SharedArrayBuffer): Kernels {
  const room = pairs[pair].crewRoom;
  return simdKernels(memory, room ? { room, board } : undefined);
}

/** Helps the thread that runs a pair with this board, until it is closed. */
export function helpPair({ memory, layout, pairs }: Plan, pair: number, board: SharedArrayBuffer): void {
  helpKernels(memory, board, (kernels) => {
    let sampler: Sampler | undefined;
    const open = (): Sampler => openSampler(layout, pair, kernels, randomFrom(kernels, pairs[pair].stream));
    return (part, values) => (sampler ??= open()).runPart?.(part, values);
  });
}

/** Returns the traced quantities in standard units, by quantity, then lane, then draw. */
export function advance(plan: Plan, stretch: Stretch, kernels: Kernels = kernelsOf(plan, stretch)): Float64Array {
  const { pair, firstSweep, sweeps, firstDraw } = stretch;
  const { stream, warmVectors } = plan.pairs[pair];
  const random = randomFrom(kernels, stream);
  const sampler = openSampler(plan.layout, pair, kernels, random);
  if (firstSweep === 0) {
    sampler.start(() => {
      placeNearEarlierFit(sampler, plan.warmStart, random);
      placeVectors(sampler, warmVectors);
    });
  }

  if (firstDraw === null) {
    for (let sweep = firstSweep; sweep < firstSweep + sweeps; sweep++)
      sampler.sweep(sweep < plan.cost.adaptationSweeps ? sweep : null);
    return new Float64Array(0);
  }

  const recorder = new Recorder(plan, plan.pairs[pair], sampler, kernels, firstDraw, sweeps);
  for (let draw = 0; draw < sweeps; draw++) {
    sampler.sweep(null);
    recorder.record(draw);
  }
  return recorder.trace;
}
