// Cuts a factor's levels into parts that idle threads can take. The cuts depend on the design alone.
import type { Kernels } from '../../kernels/kernels.js';

/** The first of the values that describe a part. */
export const JOBS = { sumTiles: 0, moveVectors: 1, readVectors: 2 } as const;

const MAX_PARTS = 32;

/** A power of two, for which each part has at least `least` rows. */
export function partCount(rows: number, least: number): number {
  return Math.min(MAX_PARTS, 2 ** Math.floor(Math.log2(Math.max(1, rows / least))));
}

/** The first level of each part, and then their end. A level costs its rows and `overhead` more. */
export function cutLevels(starts: Int32Array, parts: number, overhead: number): number[] {
  const levels = starts.length - 1;
  const costTo = (level: number): number => starts[level] + overhead * level;
  const bounds = [0];
  for (let level = 1; level < levels; level++)
    while (costTo(level) >= (costTo(levels) * bounds.length) / parts) bounds.push(level);
  while (bounds.length <= parts) bounds.push(levels);
  return bounds;
}

/** Runs every part, here or on a helper, which does for `values` what `run` does. `run` must use the kernels it is given. */
export function inParts(
  kernels: Kernels,
  count: number,
  values: readonly number[],
  run: (part: number, kernels: Kernels) => void,
): void {
  const { crew } = kernels;
  if (crew && count > 1) crew.post(count, values, (part) => run(part, crew.whole));
  else for (let part = 0; part < count; part++) run(part, kernels);
}
