// A single seeded stream, for simulations outside a chain.
import { randomKernels } from '../kernels/plain/random.js';
import { createStreams } from './streams.js';

export interface SeededRandom {
  uniform(): number;
  normal(): number;
}

export function seededRandom(seed: number): SeededRandom {
  const [stream] = createStreams(
    { integers: (length) => new Int32Array(length), doubles: (length) => new Float64Array(length) },
    seed,
    1,
  );
  return { uniform: () => randomKernels.uniform(stream, 0), normal: () => randomKernels.normal(stream, 0) };
}
