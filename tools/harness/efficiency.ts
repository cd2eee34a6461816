// How well a fit's chains mixed, by the bulk ESS of its worst parameter.
import type { FitResult } from '@crosshatch/contract';

export function worstEss({ parameters }: FitResult): number {
  return Math.min(...parameters.flatMap(({ essBulk }) => essBulk ?? []));
}

export function essPerDraw(result: FitResult): number {
  return worstEss(result) / (result.sampler.chains * result.sampler.draws);
}

export function essPerSecond(result: FitResult): number {
  return worstEss(result) / result.timing.samplingSeconds;
}
