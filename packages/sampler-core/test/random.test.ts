import { expect, test } from 'vitest';
import { normalQuantile } from '../dist/math/normal-quantile.js';
import { Arena } from '../dist/kernels/arena.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { drawGamma, randomFrom } from '../dist/random/random.js';
import { createStreams } from '../dist/random/streams.js';

function open(seed, pairs = 1) {
  const arena = new Arena();
  const streams = createStreams(arena, seed, pairs);
  const kernels = simdKernels(arena.memory);
  const words = ({ words }) => new BigUint64Array(words.buffer, words.byteOffset, 8);
  return { arena, randoms: streams.map((stream) => randomFrom(kernels, stream)), states: streams.map(words) };
}

test('from the state (1, 2, 3, 4) it gives the published outputs of xoshiro256++', () => {
  const { randoms, states } = open(0);
  states[0].set([1n, 0n, 2n, 0n, 3n, 0n, 4n, 0n]);
  for (const output of [
    41943041n,
    58720359n,
    3588806011781223n,
    3591011842654386n,
    9228616714210784205n,
    9973669472204895162n,
  ]) {
    expect(randoms[0].uniform(0)).toBe((Number(output >> 12n) + 0.5) / 2 ** 52);
  }
});

test('the second chain starts 2^128 steps after the first', () => {
  const { randoms, states } = open(5);
  const read = (lane) =>
    [0, 1, 2, 3].reduce((bits, word) => bits | (states[0][2 * word + lane] << BigInt(64 * word)), 0n);
  const [first, second] = [read(0), read(1)];
  // A step is linear over GF(2), so its matrix can be squared 128 times.
  let matrix = Array.from({ length: 256 }, (_, bit) => {
    for (let word = 0; word < 4; word++) states[0][2 * word] = (1n << BigInt(bit)) >> BigInt(64 * word);
    randoms[0].uniform(0);
    return read(0);
  });
  const apply = (vector) =>
    [...vector.toString(2)].reverse().reduce((sum, digit, bit) => (digit === '1' ? sum ^ matrix[bit] : sum), 0n);
  for (let doubling = 0; doubling < 128; doubling++) matrix = matrix.map(apply);
  expect(apply(first)).toBe(second);
});

test('normal draws fill equal-probability bins and the far tails, independently in each chain', () => {
  const { arena, randoms } = open(1, 2);
  const [first, second] = randoms.map((random) => {
    const draws = arena.lanes(1_000_000);
    random.fillNormal(draws);
    return draws;
  });
  const sorted = first.toSorted();
  for (const probability of [
    2e-5,
    1e-4,
    1e-3,
    ...Array.from({ length: 49 }, (_, i) => (i + 1) / 50),
    1 - 1e-3,
    1 - 1e-4,
    1 - 2e-5,
  ]) {
    const edge = normalQuantile(probability);
    const below = sorted.findIndex((value) => value > edge);
    expect(
      Math.abs(below - probability * sorted.length) / Math.sqrt(sorted.length * probability * (1 - probability)),
    ).toBeLessThan(4.5);
  }
  for (const other of [second, first.subarray(1), first.subarray(2)]) {
    const product = other.reduce((total, value, i) => total + value * first[i], 0);
    expect(Math.abs(product) / Math.sqrt(other.length)).toBeLessThan(4.5);
  }
});

test.each([0.5, 1, 7.5])('gamma draws of shape %d have its mean and variance', (shape) => {
  const [random] = open(2).randoms;
  const count = 200_000;
  const deviations = Array.from({ length: count }, () => drawGamma(random, 1, shape) - shape);
  expect(Math.abs(deviations.reduce((total, value) => total + value)) / Math.sqrt(count * shape)).toBeLessThan(4.5);
  const excess = deviations.reduce((total, value) => total + value * value - shape, 0);
  expect(Math.abs(excess) / Math.sqrt(count * (2 * shape ** 2 + 6 * shape))).toBeLessThan(4.5);
});
