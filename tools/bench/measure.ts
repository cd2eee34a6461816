// What the benchmarks share.
import { join } from 'node:path';
import type { Fit, FitResult, Model, Sampler } from '@crosshatch/contract';
import type { Http } from '../harness/http.js';
import { temporaryDirectory } from '../harness/processes.js';
import { simulateCsv, type Simulation } from '../harness/simulate.js';

export const MILLION = { rows: 1_000_000, users: 20_000, items: 5000 };

export interface Timed {
  /** From the first byte uploaded to the result read. */
  seconds: number;
  fit: Fit & { result: FitResult };
}

export async function timeFit(http: Http, path: string, model: Model, sampler?: Sampler): Promise<Timed> {
  const startedAt = performance.now();
  const fit = await http.fit({ dataset: (await http.uploadFile(path)).id, model, sampler });
  return { seconds: (performance.now() - startedAt) / 1000, fit };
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
