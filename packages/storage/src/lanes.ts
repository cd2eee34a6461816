// Sorts fits into lanes by a rough estimate of their work.
import type { Model, Sampler } from '@crosshatch/contract';
import type { Lane } from './backend.js';

/** Rows times sweeps: a few seconds of work. */
const LARGE_FIT = 1e9;
/** What a sweep costs besides its rows, and how much more a row costs where the likelihood is evaluated. */
const OVERHEAD_ROWS = 2000;
const LIKELIHOOD_COST = 100;
const INTERCEPT_TERM = /\(\s*1\s*\|+/g;

export function laneOfFit(
  rows: number,
  { family = 'gaussian', formula = '' }: Model,
  { algorithm = 'auto', chains = 4, warmup = 0, draws, targetEss = 1000 }: Sampler,
): Lane {
  const sweepsPerEffectiveDraw = algorithm === 'auto' ? 2 : 30;
  const sweeps = chains * warmup + (draws === undefined ? sweepsPerEffectiveDraw * targetEss : chains * draws);
  const hasSlopes = formula.replaceAll(INTERCEPT_TERM, '').includes('|');
  const costOfRow = family === 'gaussian' && !hasSlopes ? 1 : LIKELIHOOD_COST;
  return (rows * costOfRow + OVERHEAD_ROWS) * sweeps > LARGE_FIT ? 'large' : 'small';
}
