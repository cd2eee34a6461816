// A fit that has succeeded, and the parts of it that queries load.
import { misfitsOf, notFound, ProblemError, type Answer, type FitResult } from '@crosshatch/contract';
import {
  bytesIn,
  suggest,
  type Encoding,
  type JointDraws,
  type LabelIndex,
  type LevelAttributes,
  type SeenPairs,
} from '@crosshatch/sampler-core/ask';
import { MODELS, type EffectColumns, type StoredFit } from '@crosshatch/storage';
import type { Context } from '../context.js';

export interface OpenFit {
  id: string;
  dataset: string;
  result: FitResult;
  stored: StoredFit;
}

const MOVE = { moveInput: true };

export async function openFit({ storage }: Context, id: string): Promise<OpenFit> {
  const recent = await storage.jobs.getRecent('fit', id);
  // Word that the fit has ended may not have reached this process yet.
  const record = recent?.job.result ? recent : await storage.jobs.get('fit', id);
  if (!record) throw notFound('fit', id);
  const { job, claim, layout } = record;
  if (!job.result || claim === null || !layout) {
    const advice = job.finishedAt ? 'It has no result.' : 'Wait for it with "Prefer: wait".';
    throw new ProblemError(409, 'fit_not_ready', `The fit's status is "${job.status}". ${advice}`);
  }
  return { id, dataset: job.dataset, result: job.result, stored: storage.storedFit(claim, layout) };
}

export async function openCurrentFit(context: Context, name: string): Promise<OpenFit> {
  const { records } = context.storage;
  const recent = await records.getRecent(MODELS, name);
  const record = recent?.currentFit ? recent : await records.get(MODELS, name);
  if (!record) throw notFound('model', name);
  if (record.currentFit !== null) return openFit(context, record.currentFit);
  const reason = record.versions.at(-1)?.reason ?? 'Its first fit has not ended yet.';
  throw new ProblemError(409, 'no_current_fit', `The model "${name}" has no current version. ${reason}`);
}

/** What every answer says of the fit that gave it. */
export function sourceOf({ id, result }: OpenFit): Answer {
  const failed = misfitsOf(result).map(({ code }) => code);
  const message = `The model does not suit its data (${failed.join(', ')}), so these numbers may mislead. The fit's warnings say what to do.`;
  return { fit: id, converged: result.converged, warnings: failed.length ? [{ code: 'failed_checks', message }] : [] };
}

export function findTerm({ result }: OpenFit, factor: string): number {
  const names = result.terms.map(({ name }) => name);
  const term = names.indexOf(factor.normalize());
  if (term < 0)
    throw new ProblemError(404, 'unknown_factor', `The fit has no factor "${factor}". ${suggest(factor, names)}`);
  return term;
}

/** Loads a part of a fit once, and keeps it for as long as the cache has room. */
export function cached<Value>(
  { cache }: Context,
  { stored }: OpenFit,
  part: string,
  load: () => Promise<Value>,
): Promise<Value> {
  return cache.get(`${stored.group}/${part}`, load, bytesIn);
}

export function loadLabels(context: Context, fit: OpenFit, term: number): Promise<LabelIndex> {
  return cached(context, fit, `${term}/labels`, async () =>
    context.pool.run('indexLabels', await fit.stored.labels(term), MOVE),
  );
}

export function loadSummaries(
  context: Context,
  fit: OpenFit,
  term: number,
  coefficient: number,
): Promise<EffectColumns & { count: Float64Array }> {
  const { stored } = fit;
  return cached(context, fit, `${term}/${coefficient}/summaries`, async () => ({
    ...(await stored.summaries(term, coefficient)),
    count: await stored.counts(term),
  }));
}

export function loadNesting(
  context: Context,
  fit: OpenFit,
): Promise<{ encoding: Encoding; attributes: LevelAttributes }> {
  return cached(context, fit, 'attributes', async () => {
    const { stored, result } = fit;
    const [encoding, own, labels] = await Promise.all([
      stored.encoding<Encoding>(),
      stored.attributes(),
      Promise.all(result.terms.map((_, term) => loadLabels(context, fit, term))),
    ]);
    if (own) return { encoding, attributes: await context.pool.run('indexAttributes', { stored: own, labels }, MOVE) };
    const levels = result.terms.map(async ({ levels: count }, term) => ({
      json: await stored.labels(term),
      codes: await stored.rowLevels(term, count),
    }));
    const input = { encoding, labels, levels: await Promise.all(levels) };
    return { encoding, attributes: await context.pool.run('recoverNesting', input, MOVE) };
  });
}

export function loadJointDraws(context: Context, fit: OpenFit): Promise<JointDraws> {
  return cached(context, fit, 'joint', async () => {
    const [nesting, source] = await Promise.all([
      loadNesting(context, fit),
      fit.stored.source(fit.result, (term) => loadLabels(context, fit, term)),
    ]);
    return context.pool.run('jointDraws', { ...source, ...nesting }, MOVE);
  });
}

export function loadSeenPairs(context: Context, fit: OpenFit, term: number, partner: number): Promise<SeenPairs> {
  return cached(context, fit, `${term}/seen/${partner}`, async () => {
    const [levels = 0, partnerLevels = 0] = [term, partner].map((index) => fit.result.terms[index]?.levels);
    const [codes, partnerCodes] = await Promise.all([
      fit.stored.rowLevels(term, levels),
      fit.stored.rowLevels(partner, partnerLevels),
    ]);
    return context.pool.run('seenPairs', { codes, levels, partnerCodes }, MOVE);
  });
}
