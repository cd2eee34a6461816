// Seeds xoshiro256++ (Blackman and Vigna, 2021). Chain c starts c × 2^128 steps along, so no two chains overlap.
import type { Arena } from '../kernels/arena.js';
import { LANES, type Stream } from '../kernels/kernels.js';
import { randomKernels } from '../kernels/plain/random.js';

type Allocator = Pick<Arena, 'integers' | 'doubles'>;
type State = BigUint64Array;

/** The coefficients of the polynomial that advances the generator by 2^128 steps. */
const JUMP = [0x180ec6d33cfd0aban, 0xd5a61266f0c9392cn, 0xa9582618e03fc9aan, 0x39abdc4529b1661cn];

/** For 256 layers (Marsaglia and Tsang, 2000): where the tail begins, and the area of each layer. */
const ZIGGURAT_TAIL = 3.654152885361009;
const ZIGGURAT_AREA = 0.004928673233974658;
const ZIGGURAT_LAYERS = 256;

/** SplitMix64 spreads a small seed over the whole state. */
function seedState(seed: number): State {
  return BigUint64Array.from([1n, 2n, 3n, 4n], (count) => {
    let bits = BigInt.asUintN(64, BigInt(seed) + count * 0x9e3779b97f4a7c15n);
    bits = BigInt.asUintN(64, (bits ^ (bits >> 30n)) * 0xbf58476d1ce4e5b9n);
    bits = BigInt.asUintN(64, (bits ^ (bits >> 27n)) * 0x94d049bb133111ebn);
    return bits ^ (bits >> 31n);
  });
}

/** The 64-bit words of one lane are every `LANES`th of these. */
function wideWords({ words }: Stream): State {
  return new BigUint64Array(words.buffer, words.byteOffset, 4 * LANES);
}

/** Takes the stream's first lane 2^128 steps on. A uniform draw is one step. */
function jump(stream: Stream): void {
  const sum = new Int32Array(stream.words.length);
  for (const coefficients of JUMP) {
    for (let bit = 0n; bit < 64n; bit++) {
      if ((coefficients >> bit) & 1n) for (let i = 0; i < sum.length; i++) sum[i] ^= stream.words[i];
      randomKernels.uniform(stream, 0);
    }
  }
  stream.words.set(sum);
}

/** Layer i covers |x| < edges[i], and lies wholly under the density for |x| < edges[i + 1]. */
function zigguratEdges(arena: Allocator): Float64Array {
  const density = (x: number): number => Math.exp(-0.5 * x * x);
  const edges = arena.doubles(ZIGGURAT_LAYERS + 1);
  edges[0] = ZIGGURAT_AREA / density(ZIGGURAT_TAIL);
  edges[1] = ZIGGURAT_TAIL;
  for (let i = 1; i < ZIGGURAT_LAYERS - 1; i++) {
    edges[i + 1] = Math.sqrt(-2 * Math.log(ZIGGURAT_AREA / edges[i] + density(edges[i])));
  }
  return edges;
}

/** One stream for each pair of chains. */
export function createStreams(arena: Allocator, seed: number, pairs: number): Stream[] {
  const edges = zigguratEdges(arena);
  const walker = { words: new Int32Array(8 * LANES), edges };
  const state = wideWords(walker);
  seedState(seed).forEach((bits, word) => (state[LANES * word] = bits));
  return Array.from({ length: pairs }, () => {
    // Each stream has cache lines to itself, since threads write to them all the time.
    const stream = { words: arena.integers(80).subarray(32, 32 + 8 * LANES), edges };
    const wide = wideWords(stream);
    for (let lane = 0; lane < LANES; lane++) {
      for (let word = 0; word < 4; word++) wide[LANES * word + lane] = state[LANES * word];
      jump(walker);
    }
    return stream;
  });
}
