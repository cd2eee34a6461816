// Summaries of means, and of their differences, which are taken within each draw.
import { selectQuantile } from '../../math/selection.js';
import { mean, variance } from '../../math/vectors.js';
import { ModelError } from '../../messages/errors.js';
import { counted, grouped } from '../../messages/text.js';
import { centralInterval, type Interval } from '../intervals.js';

export type ContrastKind = 'pairwise' | 'baseline';

export interface Average {
  draws: Float64Array;
  /** Where rows were sampled, numbers that are spread as the draws' errors are. */
  noise: Float64Array | null;
}

export interface Summary extends Interval {
  median: number;
}

const MAX_CONTRASTS = 5000;
/** No more of the variance than this is taken for noise, and removed. */
export const MAX_NOISE_SHARE = 0.5;

/** The share of the draws' variance that is noise. */
export function noiseShare({ draws, noise }: Average): number {
  return noise ? variance(noise) / variance(draws) || 0 : 0;
}

/** The draws, drawn towards their mean by as much as the noise has spread them. */
function withoutNoise(average: Average): Float64Array {
  if (!average.noise) return average.draws.slice();
  const [centre, kept] = [mean(average.draws), Math.sqrt(1 - Math.min(MAX_NOISE_SHARE, noiseShare(average)))];
  return average.draws.map((value) => centre + kept * (value - centre));
}

export function summarise(average: Average, probability: number): Summary {
  const draws = withoutNoise(average);
  const { lower, upper, ...moments } = centralInterval(draws, probability);
  return { ...moments, median: selectQuantile(draws, 0.5), lower, upper };
}

/** The places of a later item and an earlier one, within each of `runs` runs of `length` items. */
export function listPairs(kind: ContrastKind, runs: number, length: number): [number, number][] {
  const count = runs * (length - 1) * (kind === 'baseline' ? 1 : length / 2);
  if (count > MAX_CONTRASTS) {
    const message = `That makes ${counted(count, 'contrast')}, and the limit is ${grouped(MAX_CONTRASTS)}. Ask for fewer means${kind === 'pairwise' ? ', or for "baseline"' : ''}.`;
    throw new ModelError('question_too_large', message, ['contrast']);
  }
  const pairs: [number, number][] = [];
  for (let start = 0; start < runs * length; start += length) {
    for (let earlier = 0; earlier < (kind === 'baseline' ? 1 : length); earlier++)
      for (let later = earlier + 1; later < length; later++) pairs.push([start + later, start + earlier]);
  }
  return pairs;
}

export function difference(
  first: Average,
  second: Average,
  probability: number,
): Summary & { probabilityPositive: number } {
  const draws = first.draws.map((value, draw) => value - second.draws[draw]);
  const isNoisy = first.noise !== null || second.noise !== null;
  const noise = isNoisy ? draws.map((_, draw) => (first.noise?.[draw] ?? 0) - (second.noise?.[draw] ?? 0)) : null;
  const positive = withoutNoise({ draws, noise }).reduce((count, value) => count + Number(value > 0), 0);
  return { ...summarise({ draws, noise }, probability), probabilityPositive: positive / draws.length };
}
