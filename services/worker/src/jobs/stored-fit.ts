// For jobs that work on a fit: reads it from the store.
import { invalid, type FitResult } from '@crosshatch/contract';
import type { Encoding } from '@crosshatch/sampler-core/ask';
import type { FitSource } from '../tasks-on-fits.js';
import type { Workshop } from './job.js';

export interface LoadedFit {
  dataset: string;
  result: FitResult;
  /** Without the attributes of its levels. */
  source: FitSource;
}

/** `path` is where the job's request names the fit. It had succeeded by then, but may have been deleted since. */
export async function loadFit({ storage, pool }: Workshop, id: string, ...path: PropertyKey[]): Promise<LoadedFit> {
  const record = await storage.jobs.get('fit', id);
  if (!record?.job.result || record.claim === null || !record.layout)
    throw invalid('unknown_fit', `The fit "${id}" was deleted before this job could read it.`, ...path);
  const { dataset, result } = record.job;
  const stored = storage.storedFit(record.claim, record.layout);
  const draws = await stored.source(result, async (term) => pool.run('indexLabels', await stored.labels(term)));
  return { dataset, result, source: { ...draws, encoding: await stored.encoding<Encoding>() } };
}
