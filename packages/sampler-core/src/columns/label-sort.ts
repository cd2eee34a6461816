// The order of a factor's levels.
import { compareCodePoints } from './column.js';

const SURROGATE = /[\ud800-\udfff]/;

/** Without surrogates, the engine's own order is that of code points. */
export function sortByLabel(codes: number[], labels: readonly string[]): number[] {
  if (labels.some((label) => SURROGATE.test(label)))
    return codes.sort((left, right) => compareCodePoints(labels[left], labels[right]));
  return codes.sort((left, right) => (labels[left] < labels[right] ? -1 : Number(labels[left] > labels[right])));
}
