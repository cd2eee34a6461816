// Autocovariances averaged over chains. Short lags are summed directly; long ones come from a Fourier transform.
import { mean } from '../math/vectors.js';
import type { Chains } from './chains.js';

/** Chains that mix well need only a few lags, and this many cost about as much as the transform. */
const DIRECT_LAGS = 128;

/** The discrete Fourier transform, in place, for a length that is a power of two. */
function transform(real: Float64Array, imaginary: Float64Array): void {
  const size = real.length;
  for (let i = 1, reversed = 0; i < size; i++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i >= reversed) continue;
    [real[i], real[reversed]] = [real[reversed], real[i]];
    [imaginary[i], imaginary[reversed]] = [imaginary[reversed], imaginary[i]];
  }
  const cosines = Float64Array.from({ length: size / 2 }, (_, i) => Math.cos((2 * Math.PI * i) / size));
  const sines = Float64Array.from({ length: size / 2 }, (_, i) => -Math.sin((2 * Math.PI * i) / size));
  for (let half = 1; half < size; half *= 2) {
    const stride = size / (2 * half);
    for (let start = 0; start < size; start += 2 * half) {
      for (let low = start, turn = 0; low < start + half; low++, turn += stride) {
        const high = low + half;
        const turnedReal = real[high] * cosines[turn] - imaginary[high] * sines[turn];
        const turnedImaginary = real[high] * sines[turn] + imaginary[high] * cosines[turn];
        real[high] = real[low] - turnedReal;
        imaginary[high] = imaginary[low] - turnedImaginary;
        real[low] += turnedReal;
        imaginary[low] += turnedImaginary;
      }
    }
  }
}

/** Σ over chains of Σ_t x_t x_(t+lag), for every lag. Two chains go through each transform, as its two parts. */
function allLagProducts(centred: Chains): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * centred[0].length));
  const power = new Float64Array(size);
  const [real, imaginary] = [new Float64Array(size), new Float64Array(size)];
  for (let index = 0; index < centred.length; index += 2) {
    real.fill(0).set(centred[index]);
    imaginary.fill(0).set(centred.at(index + 1) ?? []);
    transform(real, imaginary);
    for (let i = 0; i < size; i++) power[i] += (real[i] * real[i] + imaginary[i] * imaginary[i]) / size;
  }
  transform(power, imaginary.fill(0));
  return power;
}

function lagProduct(centred: Chains, lag: number): number {
  let total = 0;
  for (const chain of centred) for (let i = lag; i < chain.length; i++) total += chain[i] * chain[i - lag];
  return total;
}

/** The biased estimate, with the chain's length as its divisor, as a function of the lag. */
export function meanAutocovariance(chains: Chains): (lag: number) => number {
  const centred = chains.map((chain) => {
    const centre = mean(chain);
    const deviations = new Float64Array(chain.length);
    for (let i = 0; i < chain.length; i++) deviations[i] = chain[i] - centre;
    return deviations;
  });
  const draws = chains.length * chains[0].length;
  let products: Float64Array | undefined;
  return (lag) => (lag < DIRECT_LAGS ? lagProduct(centred, lag) : (products ??= allLagProducts(centred))[lag]) / draws;
}
