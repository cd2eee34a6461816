import type { RandomKernels, Stream } from '../kernels.js';

/** The low and high halves of the latest output. */
const output = new Uint32Array(2);

/** One step of xoshiro256++, on 64-bit words held as 32-bit halves. */
function advance(words: Int32Array, lane: number): void {
  const at = 2 * lane;
  const low0 = words[at];
  const high0 = words[at + 1];
  const low1 = words[at + 4];
  const high1 = words[at + 5];
  const low2 = words[at + 8] ^ low0;
  const high2 = words[at + 9] ^ high0;
  const lowMixed = words[at + 12] ^ low1;
  const highMixed = words[at + 13] ^ high1;

  const lowSum = (low0 + words[at + 12]) | 0;
  const highSum = (high0 + words[at + 13] + Number(lowSum >>> 0 < low0 >>> 0)) | 0;
  output[0] = ((lowSum << 23) | (highSum >>> 9)) + low0;
  output[1] = ((highSum << 23) | (lowSum >>> 9)) + high0 + Number(output[0] < low0 >>> 0);

  words[at] = low0 ^ lowMixed;
  words[at + 1] = high0 ^ highMixed;
  words[at + 4] = low1 ^ low2;
  words[at + 5] = high1 ^ high2;
  words[at + 8] = low2 ^ (low1 << 17);
  words[at + 9] = high2 ^ ((high1 << 17) | (low1 >>> 15));
  words[at + 12] = (highMixed << 13) | (lowMixed >>> 19);
  words[at + 13] = (lowMixed << 13) | (highMixed >>> 19);
}

function uniform(stream: Stream, lane: number): number {
  advance(stream.words, lane);
  return (output[1] * 2 ** 20 + (output[0] >>> 12) + 0.5) * 2 ** -52;
}

function tailBeyond(edge: number, stream: Stream, lane: number): number {
  for (;;) {
    const excess = -Math.log(uniform(stream, lane)) / edge;
    if (-2 * Math.log(uniform(stream, lane)) > excess * excess) return edge + excess;
  }
}

function normal(stream: Stream, lane: number): number {
  for (;;) {
    const signedUnit = 2 * uniform(stream, lane) - 1;
    const layer = output[0] & 255;
    const outer = stream.edges[layer];
    const inner = stream.edges[layer + 1];
    const x = signedUnit * outer;
    if (Math.abs(x) < inner) return x;
    if (layer === 0) return Math.sign(x) * tailBeyond(inner, stream, lane);
    const low = Math.exp(-0.5 * outer * outer);
    if (low + uniform(stream, lane) * (Math.exp(-0.5 * inner * inner) - low) < Math.exp(-0.5 * x * x)) return x;
  }
}

export const randomKernels: RandomKernels = {
  uniform,
  normal,
  fillUniform(stream, target) {
    for (let i = 0; i < target.length; i++) target[i] = uniform(stream, i & 1);
  },
  fillNormal(stream, target) {
    for (let i = 0; i < target.length; i++) target[i] = normal(stream, i & 1);
  },
};
