// For jobs that work on a fit: reads it from the store.
import { invalid, problemOf, type FitResult } from '@crosshatch/contract';
import type { Encoding, JointDraws, SeenBy, SeenPairs } from '@crosshatch/sampler-core/ask';
import type { StoredFit } from '@crosshatch/storage';
import type { FitSource } from '../tasks-on-fits.js';
import type { Workshop } from './job.js';

export interface LoadedFit {
  dataset: string;
  result: FitResult;
  /** Fails with `unknown_fit` if the fit is deleted meanwhile. */
  read: <Part>(part: (stored: StoredFit) => Promise<Part>) => Promise<Part>;
  /** Without the attributes of its levels. */
  source: FitSource;
}

/** `path` is where the job's request names the fit. It had succeeded by then, but may have been deleted since. */
export async function loadFit({ storage, pool }: Workshop, id: string, ...path: PropertyKey[]): Promise<LoadedFit> {
  const deleted = (): Error =>
    invalid('unknown_fit', `The fit "${id}" was deleted before this job could read it.`, ...path);
  const record = await storage.jobs.get('fit', id);
  if (!record?.job.result || record.claim === null || !record.layout) throw deleted();
  const { dataset, result } = record.job;
  const stored = storage.storedFit(record.claim, record.layout);
  const read: LoadedFit['read'] = (part) =>
    part(stored).catch((error: Error) => Promise.reject(problemOf(error)?.code === 'not_found' ? deleted() : error));
  const source = await read(async () => ({
    ...(await stored.source(result, async (term) => pool.run('indexLabels', await stored.labels(term)))),
    encoding: await stored.encoding<Encoding>(),
  }));
  return { dataset, result, read, source };
}

/** With the attributes of its levels, or for a fit that was stored without them, with what its rows tell of them. */
export async function loadJointDraws({ pool }: Workshop, { result, read, source }: LoadedFit): Promise<JointDraws> {
  const attributes =
    (await read((stored) => stored.attributes())) ??
    (await Promise.all(
      result.terms.map(({ levels }, term) =>
        read(async (stored) => ({ json: await stored.labels(term), codes: await stored.rowLevels(term, levels) })),
      ),
    ));
  return pool.run('jointDraws', { source, attributes }, { moveInput: true });
}

export async function loadSeenPairs({ pool }: Workshop, { result, read }: LoadedFit, by: SeenBy): Promise<SeenPairs> {
  const [levels = 0, partnerLevels = 0] = [by.factor, by.ranked].map((term) => result.terms[term]?.levels);
  const codes = await read((stored) => stored.rowLevels(by.factor, levels));
  const partnerCodes = await read((stored) => stored.rowLevels(by.ranked, partnerLevels));
  return pool.run('seenPairs', { codes, levels, partnerCodes }, { moveInput: true });
}
