// What all jobs have in common.
import { z } from 'zod';
import { IdempotencyHeaders, Time } from './common.js';
import { InlineTable } from './datasets.js';
import { Problem } from './problems.js';

export const JobStatus = z.enum(['queued', 'running', 'succeeded', 'failed', 'canceled']);
export type JobStatus = z.infer<typeof JobStatus>;

export function hasEnded({ status }: { status: JobStatus }): boolean {
  return status !== 'queued' && status !== 'running';
}

export const Progress = z
  .object({
    phase: z.string().describe('`queued`, `preparing`, `warmup`, `sampling`, `summarizing`, `analyzing` or `done`.'),
    fraction: z.number().min(0).max(1),
    secondsLeft: z.number().nullable().describe('An estimate; null while there is none.'),
  })
  .meta({ id: 'Progress' });
export type Progress = z.infer<typeof Progress>;

export const Job = z.object({
  id: z.string(),
  status: JobStatus,
  progress: Progress,
  createdAt: Time,
  startedAt: Time.nullable(),
  finishedAt: Time.nullable(),
  dataset: z.string(),
  error: Problem.nullable(),
});
export type Job = z.infer<typeof Job>;

/** A request names exactly one of these. */
export const DataSource = z.strictObject({
  dataset: z.string().optional(),
  data: InlineTable.optional(),
});

export const WaitHeaders = z.looseObject({
  prefer: z.string().optional().describe('`wait=N` holds the answer until the job has ended, for at most N seconds.'),
});

export const SubmitHeaders = WaitHeaders.extend(IdempotencyHeaders.shape);
