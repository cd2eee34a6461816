// Seeded generators for use outside a chain.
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

/** Uniform draws from a 32-bit state (Weyl sequence and a hash), for shuffles that must start in nanoseconds. */
export function quickRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    let bits = (state = (state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
}

export function shuffle(values: Float64Array, random: () => number): void {
  for (let last = values.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    const value = values[other];
    values[other] = values[last];
    values[last] = value;
  }
}
