// What a refit of a named model needs besides a fit: its window of rows, and the version to start from.
import { invalid, problemOf } from '@crosshatch/contract';
import type { EarlierLatent } from '@crosshatch/sampler-core/fit';
import { describeColumn, type FitRecord } from '@crosshatch/storage';
import type { StoredEarlierFit } from '../fit-data.js';
import type { Attempt, Workshop } from './job.js';

/** Stores the rows inside the window as a dataset, so that the version records exactly what it used. Returns the job's dataset. */
export async function cutWindow(
  { storage, pool }: Workshop,
  { job, refit, claim }: FitRecord,
  { signal }: Attempt,
): Promise<string> {
  if (!refit?.window || claim === null) return job.dataset;
  const { datasets, jobs } = storage;
  const table = await datasets.load(job.dataset, (names) => names);
  const { rows, oldestTime, columns } = await pool.run(
    'cutWindow',
    { table, window: refit.window },
    { moveInput: true },
  );
  if (rows === 0)
    throw invalid(
      'empty_window',
      `No row has a time in "${refit.window.column}" within the last ${refit.window.days} days.`,
      'window',
    );

  const id = await storage.storePart({ parent: null, rows, columns }, async (part) => {
    const [createdAt, described] = [new Date().toISOString(), columns.map(describeColumn)];
    const dataset = { id: part.id, createdAt, extends: null, rows, columns: described, warnings: [] };
    await jobs.useWindow(job.id, claim, { dataset, part }, oldestTime);
    return part.id;
  });
  signal.throwIfAborted();
  return id;
}

async function readEarlierFit({ storage }: Workshop, id: string): Promise<StoredEarlierFit | undefined> {
  const record = await storage.jobs.get('fit', id);
  if (!record?.job.result || record.claim === null || !record.layout) return undefined;
  const stored = storage.storedFit(record.claim, record.layout);
  const terms = record.job.result.terms.map(async ({ name, coefficients }, term) => ({
    name,
    labels: await stored.labels(term),
    coefficients: await Promise.all(
      coefficients.map(async (coefficient, index) => ({
        name: coefficient.name,
        ...(await stored.summaries(term, index)),
      })),
    ),
  }));
  const [loaded, ends, { latent }] = await Promise.all([
    Promise.all(terms),
    stored.latent('ends'),
    stored.encoding<{ latent?: Omit<EarlierLatent, 'ends'> }>(),
  ]);
  return { parameters: record.job.result.parameters, terms: loaded, latent: latent && ends && { ...latent, ends } };
}

/** Undefined if there is none, or it is deleted before all of it is read; the chains then start from scratch. */
export async function loadEarlierFit(
  workshop: Workshop,
  { id, startedFrom }: FitRecord['job'],
  { claim }: Attempt,
): Promise<StoredEarlierFit | undefined> {
  if (startedFrom === null) return undefined;
  const earlier = await readEarlierFit(workshop, startedFrom).catch((error: Error) =>
    problemOf(error)?.code === 'not_found' ? undefined : Promise.reject(error),
  );
  if (!earlier) await workshop.storage.jobs.startAfresh(id, claim);
  return earlier;
}
