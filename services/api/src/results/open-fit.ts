// A fit that has succeeded, ready to be queried.
import { notFound, ProblemError, type FitResult } from '@crosshatch/contract';
import { suggest } from '@crosshatch/sampler-core/internal';
import type { StoredFit } from '@crosshatch/storage';
import type { Context } from '../context.js';

export interface OpenFit {
  id: string;
  result: FitResult;
  stored: StoredFit;
}

export interface LevelIndex {
  labels: string[];
  levelOf: Map<string, number>;
}

/** A string and its entry in a map, besides its characters. */
const BYTES_PER_LABEL = 80;

export async function openFit({ storage }: Context, id: string): Promise<OpenFit> {
  const record = await storage.jobs.get('fit', id);
  if (!record) throw notFound('fit', id);
  const { job, claim, layout } = record;
  if (!job.result || claim === null || !layout) {
    const advice = job.finishedAt ? 'It has no result.' : 'Wait for it with "Prefer: wait".';
    throw new ProblemError(409, 'fit_not_ready', `The fit's status is "${job.status}". ${advice}`);
  }
  return { id, result: job.result, stored: storage.storedFit(claim, layout) };
}

export function findTerm({ result }: OpenFit, factor: string): number {
  const names = result.terms.map(({ name }) => name);
  const term = names.indexOf(factor.normalize());
  if (term < 0)
    throw new ProblemError(404, 'unknown_factor', `The fit has no factor "${factor}". ${suggest(factor, names)}`);
  return term;
}

export function levelIndex({ cache }: Context, { stored }: OpenFit, term: number): Promise<LevelIndex> {
  return cache.get(`${stored.group}/${term}/labels`, async () => {
    const labels = await stored.labels(term);
    const levelOf = new Map(labels.map((label, level) => [label, level]));
    return {
      value: { labels, levelOf },
      bytes: labels.reduce((total, label) => total + BYTES_PER_LABEL + 2 * label.length, 0),
    };
  });
}
