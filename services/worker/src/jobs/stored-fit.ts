// For jobs that work on a fit: reads it from the store.
import { invalid, type FitResult } from '@crosshatch/contract';
import type { Encoding, JointDraws, SeenBy, SeenPairs } from '@crosshatch/sampler-core/ask';
import type { StoredFit } from '@crosshatch/storage';
import type { FitSource } from '../tasks-on-fits.js';
import type { Workshop } from './job.js';

export interface LoadedFit {
  dataset: string;
  result: FitResult;
  stored: StoredFit;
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
  return { dataset, result, stored, source: { ...draws, encoding: await stored.encoding<Encoding>() } };
}

/** With the attributes of its levels, or for a fit that was stored without them, with what its rows tell of them. */
export async function loadJointDraws({ pool }: Workshop, { result, stored, source }: LoadedFit): Promise<JointDraws> {
  const attributes =
    (await stored.attributes()) ??
    (await Promise.all(
      result.terms.map(async ({ levels }, term) => ({
        json: await stored.labels(term),
        codes: await stored.rowLevels(term, levels),
      })),
    ));
  return pool.run('jointDraws', { source, attributes }, { moveInput: true });
}

export async function loadSeenPairs({ pool }: Workshop, { result, stored }: LoadedFit, by: SeenBy): Promise<SeenPairs> {
  const [levels = 0, partnerLevels = 0] = [by.factor, by.ranked].map((term) => result.terms[term]?.levels);
  const codes = await stored.rowLevels(by.factor, levels);
  const partnerCodes = await stored.rowLevels(by.ranked, partnerLevels);
  return pool.run('seenPairs', { codes, levels, partnerCodes }, { moveInput: true });
}
