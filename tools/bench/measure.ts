// What the benchmarks share.
import { openAsBlob } from 'node:fs';
import { join } from 'node:path';
import type { Fit, FitResult, Model, Sampler } from '@crosshatch/contract';
import type { Http } from '../harness/http.js';
import { temporaryDirectory } from '../harness/processes.js';
import { deploy, type Deployment, type Environment, type Mode } from '../harness/service.js';
import { simulateCsv, TRUTH, type Simulation } from '../harness/simulate.js';

export const TWO_FACTORS = { formula: 'y ~ (1 | user) + (1 | item)' };

export interface Timed {
  /** From the first byte uploaded to the result read. */
  seconds: number;
  fit: Fit & { result: FitResult };
}

export async function timeFit(http: Http, path: string, model: Model, sampler?: Sampler): Promise<Timed> {
  const file = await openAsBlob(path);
  const startedAt = performance.now();
  const fit = await http.fit({ dataset: (await http.upload(file)).id, model, sampler });
  return { seconds: (performance.now() - startedAt) / 1000, fit };
}

export async function onService<Result>(
  mode: Mode,
  settings: Environment,
  work: (service: Deployment) => Promise<Result>,
): Promise<Result> {
  const service = await deploy(mode, settings);
  try {
    return await work(service);
  } finally {
    await service.stop();
  }
}

export async function repeated<Result>(times: number, work: () => Promise<Result> | Result): Promise<Result[]> {
  const results: Result[] = [];
  while (results.length < times) results.push(await work());
  return results;
}

export function simulatedFile(simulation: Omit<Simulation, 'seed'>): string {
  const path = join(temporaryDirectory(), 'simulated.csv');
  simulateCsv(path, { ...simulation, seed: 1 });
  return path;
}

export function worstEss({ parameters }: FitResult): number {
  return Math.min(...parameters.flatMap(({ essBulk }) => essBulk ?? []));
}

export function essPerDraw(result: FitResult): number {
  return worstEss(result) / (result.sampler.chains * result.sampler.draws);
}

export function essPerSecond(result: FitResult): number {
  return worstEss(result) / result.timing.samplingSeconds;
}

/** The verdict, and how far the estimates are from what was simulated. */
export function recovery({ converged, parameters }: FitResult): string {
  const errors = parameters.flatMap(({ name, mean, sd }) =>
    name in TRUTH ? Math.abs(mean - TRUTH[name as keyof typeof TRUTH]) / sd : [],
  );
  return `${converged ? 'converged' : 'NOT CONVERGED'}, true values within ${Math.max(...errors).toFixed(1)} posterior sd`;
}
