// One attempt at a job: claim it, run it, and record how it ended.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded, ProblemError, problemOf } from '@crosshatch/contract';
import { kindOf, newId, type JobKind, type JobRecord, type JobRecords, type Storage } from '@crosshatch/storage';
import type { Logger } from 'pino';
import { runBatchRanking } from './jobs/batch-ranking.js';
import { runCrossValidation } from './jobs/cross-validation.js';
import { runFit } from './jobs/fit.js';
import type { Attempt, Outcome, Workshop } from './jobs/job.js';
import { runMixing } from './jobs/mixing.js';
import { throttleProgress } from './progress.js';
import { logFailure } from './repeat.js';

const RETRY_MILLISECONDS = 500;
const UNEXPECTED = new ProblemError(
  500,
  'internal_error',
  "The job failed unexpectedly. The worker's log has the details under the job's id.",
);

type Runner<Record> = (workshop: Workshop, record: Record, attempt: Attempt) => Promise<Outcome>;

const RUNNERS: { [Kind in JobKind]: Runner<JobRecords[Kind]> } = {
  fit: runFit,
  mix: runMixing,
  cv: runCrossValidation,
  batch: runBatchRanking,
};

function runByKind(workshop: Workshop, record: JobRecord, attempt: Attempt): Promise<Outcome> {
  return (RUNNERS[kindOf(record.job.id) as JobKind] as Runner<JobRecord>)(workshop, record, attempt);
}

function isOutage(error: unknown): boolean {
  return problemOf(error)?.code === 'storage_unavailable';
}

/** Repeats `step` for as long as storage is away, so that an outage costs no finished work, or until `signal` aborts. */
async function outlastingOutages<Result>(signal: AbortSignal, step: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await step();
    } catch (error) {
      if (!isOutage(error)) throw error;
      if (!(await sleep(RETRY_MILLISECONDS, true, { signal }).catch(() => false))) throw error;
    }
  }
}

/** Resolves once the job is no longer this attempt's to run. */
async function loseClaim({ jobs }: Storage, id: string, claim: string, signal: AbortSignal): Promise<void> {
  await outlastingOutages(signal, async () => {
    for await (const record of jobs.watch(id, signal)) if (record?.claim !== claim || hasEnded(record.job)) return;
  });
}

export interface AttemptRules {
  maxAttempts: number;
  /** Aborts when running jobs must be handed back. */
  shutdown: AbortSignal;
}

export async function attemptJob(
  workshop: Workshop,
  id: string,
  { maxAttempts, shutdown }: AttemptRules,
  log: Logger,
): Promise<void> {
  const { storage } = workshop;
  // Named once, so that a claim whose answer was lost does not count twice.
  const claim = newId('run');
  const record = await outlastingOutages(shutdown, () => storage.jobs.claim(id, maxAttempts, claim));
  if (!record) return;
  log.info({ attempt: record.attempts }, 'job started');

  const controller = new AbortController();
  const { signal } = controller;
  // Every task that waits for a thread listens.
  setMaxListeners(0, signal);
  const abort = (): void => controller.abort();
  shutdown.addEventListener('abort', abort, { signal });
  if (shutdown.aborted) abort();
  loseClaim(storage, id, claim, signal).then(abort, abort);
  const progress = throttleProgress((latest) => storage.jobs.report(id, claim, latest));
  const store: Attempt['store'] = (blobs) =>
    outlastingOutages(
      signal,
      async () => void (await Promise.all(blobs.map((blob) => storage.blobs.write(claim, ...blob)))),
    );

  try {
    const { result, layout } = await runByKind(workshop, record, {
      claim,
      log,
      signal,
      report: progress.report,
      store,
    });
    progress.stop();
    if (await outlastingOutages(shutdown, () => storage.jobs.succeed(id, claim, result, layout)))
      log.info('job succeeded');
  } catch (error) {
    if (signal.aborted || problemOf(error)?.status === 503) {
      const wasHandedBack = await outlastingOutages(shutdown, () => storage.jobs.handBack(id, claim));
      log.info(wasHandedBack ? 'job handed back' : 'job stopped');
    } else {
      const problem = problemOf(error);
      if (problem) log.info({ code: problem.code }, 'job failed');
      else log.error({ err: error }, 'job failed');
      await outlastingOutages(shutdown, () => storage.jobs.fail(id, claim, problem ?? UNEXPECTED.problem));
    }
  } finally {
    progress.stop();
    abort();
    await storage.discardUnlessAdopted(claim).catch(logFailure("removing an attempt's blobs", log));
  }
}
