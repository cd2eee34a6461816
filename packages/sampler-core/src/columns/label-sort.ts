// The order of a factor's levels.
import { compareCodePoints, type LabelColumn } from './column.js';
import { indices } from '../math/buckets.js';

const SURROGATE = /[\ud800-\udfff]/;

/** Without surrogates, the engine's own order is that of code points. */
export function sortByLabel(codes: number[], labels: readonly string[]): number[] {
  if (labels.some((label) => SURROGATE.test(label)))
    return codes.sort((left, right) => compareCodePoints(labels[left], labels[right]));
  return codes.sort((left, right) => (labels[left] < labels[right] ? -1 : Number(labels[left] > labels[right])));
}

/** The same column with its labels in order. It rewrites the codes in place. */
export function withSortedLabels({ codes, labels }: LabelColumn): LabelColumn {
  const order = sortByLabel([...indices(labels.length)], labels);
  const placeOf = new Int32Array(labels.length + 1).fill(-1);
  order.forEach((code, place) => (placeOf[code + 1] = place));
  for (let row = 0; row < codes.length; row++) codes[row] = placeOf[codes[row] + 1];
  return { codes, labels: order.map((code) => labels[code]) };
}
