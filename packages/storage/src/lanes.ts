// Sorts fits into lanes by what their model says of its work.
import type { Model, Sampler } from '@crosshatch/contract';
import { estimateSeconds } from '@crosshatch/sampler-core/check';
import type { Lane } from './backend.js';

const MAX_SMALL_SECONDS = 1;

export function laneOfFit(rows: number, model: Model, sampler: Sampler): Lane {
  return estimateSeconds(rows, model, sampler) > MAX_SMALL_SECONDS ? 'large' : 'small';
}
