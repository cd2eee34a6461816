// The draws that samplers ask for.
import type { Lanes, RandomKernels, Stream } from '../kernels/kernels.js';

export interface Random {
  uniform(lane: number): number;
  normal(lane: number): number;
  fillNormal(target: Lanes): void;
  fillUniform(target: Lanes): void;
}

export function randomFrom(kernels: RandomKernels, stream: Stream): Random {
  return {
    uniform: (lane) => kernels.uniform(stream, lane),
    normal: (lane) => kernels.normal(stream, lane),
    fillUniform: (target) => kernels.fillUniform(stream, target),
    fillNormal: (target) => kernels.fillNormal(stream, target),
  };
}

/** Gives each lane of a stream a state of that lane's draws. Among 2^256 states, their runs will not meet. */
export function seedFrom(random: Random, { words }: Stream): void {
  for (let word = 0; word < words.length; word++) words[word] = 2 ** 32 * random.uniform((word >> 1) & 1);
}

/** Gamma(shape, 1), by the squeeze-free form of Marsaglia and Tsang (2000). */
export function drawGamma(random: Random, lane: number, shape: number): number {
  if (shape < 1) return drawGamma(random, lane, shape + 1) * random.uniform(lane) ** (1 / shape);
  const offset = shape - 1 / 3;
  for (;;) {
    const normal = random.normal(lane);
    const cube = (1 + normal / Math.sqrt(9 * offset)) ** 3;
    if (cube <= 0) continue;
    if (Math.log(random.uniform(lane)) < 0.5 * normal * normal + offset * (1 - cube + Math.log(cube)))
      return offset * cube;
  }
}
