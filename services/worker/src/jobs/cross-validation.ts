// A cross-validation: one fit at a time is loaded, and all threads score its rows.
import { datasetDeleted, invalid, problemOf, type CrossValidationResult } from '@crosshatch/contract';
import { ModelError } from '@crosshatch/sampler-core';
import { columnsOf } from '@crosshatch/sampler-core/check';
import { checkComparable, type ScoredFit } from '@crosshatch/sampler-core/score';
import type { JobRecords } from '@crosshatch/storage';
import { inStretches } from './in-stretches.js';
import type { Attempt, Outcome, Workshop } from './job.js';
import { loadFit } from './stored-fit.js';

export async function runCrossValidation(
  workshop: Workshop,
  { job }: JobRecords['cv'],
  attempt: Attempt,
): Promise<Outcome> {
  const { storage, pool } = workshop;
  const startedAt = performance.now();
  const scored: ScoredFit[] = [];
  for (const [index, id] of job.fits.entries()) {
    const { dataset, result, source } = await loadFit(workshop, id, 'fits', index);
    const table = await storage.datasets
      .load(dataset, (names) => columnsOf(result.model, names))
      .catch((error: Error) =>
        Promise.reject(
          problemOf(error)?.code === 'not_found' ? datasetDeleted(id, 'its rows cannot be scored') : error,
        ),
      );
    const plan = await pool.run('planScoring', { source, table }, { moveInput: true });
    scored.push({ fit: id, dataset, converged: result.converged, outcome: plan.outcome, scores: plan.scores });
    try {
      checkComparable(scored);
    } catch (error) {
      throw error instanceof ModelError ? invalid(error.code, error.message, ...error.field) : error;
    }

    await inStretches(
      workshop,
      attempt,
      plan.design.rows,
      (stretch) => pool.run('scoreRows', { plan, ...stretch }),
      (share) => {
        const fraction = (index + share) / job.fits.length;
        const secondsLeft = ((performance.now() - startedAt) / 1000) * (1 / fraction - 1);
        attempt.report({ phase: 'analyzing', fraction, secondsLeft });
      },
    );
  }
  const result: CrossValidationResult = await pool.run('rankFits', scored);
  return { result, layout: null };
}
