// Checks a job that works on stored fits, and stores it.
import { invalid, problemOf, ProblemError, type Job } from '@crosshatch/contract';
import type { JobKind, Lane } from '@crosshatch/storage';
import type { FastifyRequest } from 'fastify';
import type { Context } from '../context.js';
import { openFit, type OpenFit } from '../queries/open-fit.js';
import { admit } from './submit.js';

export interface SubmissionOnFits {
  kind: JobKind;
  /** Rejects if the job could not run. `fields` are this kind's own, and the job holds on to `dataset` until it ends. */
  prepare(): Promise<{ dataset: string; fields: object; lane: Lane }>;
}

/** A fit that a request's body names at `path`. */
export function openNamedFit(context: Context, id: string, ...path: PropertyKey[]): Promise<OpenFit> {
  return openFit(context, id).catch((error: unknown) => {
    const problem = problemOf(error);
    if (problem?.code === 'not_found') throw invalid('unknown_fit', problem.detail, ...path);
    throw problem?.code === 'fit_not_ready' ? new ProblemError(409, problem.code, `${id}: ${problem.detail}`) : error;
  });
}

export async function submitJobOnFits(
  context: Context,
  request: FastifyRequest,
  submission: SubmissionOnFits,
): Promise<Job> {
  const { records, jobs } = context.storage;
  const { idempotency, earlier } = await admit(context, request);
  if (earlier) return earlier;
  const { dataset, fields, lane } = await submission.prepare();
  return records.transact(
    async (transaction) =>
      (await jobs.repeated(transaction, idempotency)) ??
      jobs.add(transaction, submission.kind, { dataset, ...fields }, { lane, idempotency }),
  );
}
